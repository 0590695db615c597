//! Noticing that a walk has come back to where it has been (Brent, 1980).

pub struct Lap<T> {
    mark: Option<T>,
    steps: u64,
}

impl<T: Clone + PartialEq> Lap<T> {
    pub fn new() -> Self {
        Lap { mark: None, steps: 0 }
    }

    /// A walk that is in a cycle is told so within three times its length.
    pub fn repeats(&mut self, place: &T) -> bool {
        if self.mark.as_ref() == Some(place) {
            return true;
        }
        self.steps += 1;
        if self.steps.is_power_of_two() {
            self.mark = Some(place.clone());
        }
        false
    }
}
