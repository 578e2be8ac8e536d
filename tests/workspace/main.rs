//! Tests that cross crates or read reference values. They form one program, which links once.

mod composition;
mod evaluator;
mod functions;
mod groupings;
mod invariants;
mod layers;
mod partial_evaluation;
mod pitfalls;
mod published;
mod reference_values;
mod support;
