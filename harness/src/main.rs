#![allow(dead_code)]
mod compare;
mod context;
mod fuzz;
mod outcome;
mod results;
mod shrink;

fn main() {}
