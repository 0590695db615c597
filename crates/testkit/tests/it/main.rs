mod random;
mod reference;
mod scripts;
