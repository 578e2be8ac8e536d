//! Tests that cross crates or read reference values. They form one program, which links once.

mod applied;
mod auto;
mod baselines;
mod composition;
mod constraints;
mod distortions;
mod evaluator;
mod functions;
mod groupings;
mod invariants;
mod islands;
mod journals;
mod later_groupings;
mod layers;
mod memory;
mod modules;
mod own_objective;
mod partial_evaluation;
mod pitfalls;
mod published;
mod reference_values;
mod regrouping;
mod revisions;
mod rough_objectives;
mod searches;
mod support;
