//! Tests that cross crates or read reference values. They form one program, which links once.
#![cfg(test)]

mod reference_values;
