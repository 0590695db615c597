mod names;
mod types;
