mod decisions;
mod generator;
mod parser;
mod properties;
mod simplifications;
mod smtlib;
