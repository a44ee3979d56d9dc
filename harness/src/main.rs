#![allow(dead_code)]
mod compare;
mod context;
mod outcome;
mod results;

fn main() {}
