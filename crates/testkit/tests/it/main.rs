mod diagnostics;
mod random;
mod reference;
mod scripts;
mod tools;
