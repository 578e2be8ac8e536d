//! Answers that hold residuals, terms or a gradient, as the evaluator handles them.

use lsgo_cc::catalog::ALGORITHMS;
use lsgo_cc::{memory_need, solve};
use lsgo_core::ndarray::{Array2, arr2};
use lsgo_core::{
    Answers, Bounds, Constraints, Evaluator, FnProblem, Form, Note, ObjectiveError, Options,
    Outcome, Problem, RunError, VectorProblem,
};

use crate::support::{cube, fingerprint, run};

/// Each form, for half the squared distance of four variables from 1.
const FORMS: [Form; 3] = [Form::Residuals(4), Form::Terms(4), Form::Gradient];

fn half_squares(x: &[f64]) -> impl Iterator<Item = f64> {
    x.iter().map(|x| (x - 1.0) * (x - 1.0) / 2.0)
}

fn numbers_of(form: Form, x: &[f64]) -> Vec<f64> {
    let distances = x.iter().map(|x| x - 1.0);
    match form {
        Form::Residuals(_) => distances.collect(),
        Form::Terms(_) => half_squares(x).collect(),
        _ => [half_squares(x).sum()].into_iter().chain(distances).collect(),
    }
}

fn bowl(form: Form, sign: f64) -> impl Problem {
    VectorProblem::new(cube(4), form, move |x, numbers| {
        numbers.iter_mut().zip(numbers_of(form, x)).for_each(|(slot, each)| *slot = sign * each);
        Ok(())
    })
}

/// A problem of one variable with one inequality, which answers each point by hand.
struct ByHand<F>(Bounds, Form, F);

impl<F: Fn(&mut Answers<'_>, usize, f64) -> Result<(), ObjectiveError> + Sync> Problem
    for ByHand<F>
{
    fn bounds(&self) -> &Bounds {
        &self.0
    }

    fn evaluate(&self, _: &[f64]) -> Result<f64, ObjectiveError> {
        unreachable!("a run asks for answers")
    }

    fn constraints(&self) -> Constraints {
        Constraints::new(1, 0).unwrap()
    }

    fn form(&self) -> Form {
        self.1
    }

    fn answer(&self, answers: &mut Answers<'_>) -> Result<(), ObjectiveError> {
        answers.points().enumerate().try_for_each(|(row, x)| self.2(answers, row, x[0]))
    }
}

/// Evaluates 0, 1, 2 and 3.
fn walk(problem: &dyn Problem) -> Result<Outcome, RunError> {
    Evaluator::run(problem, &Options::new(4), |evaluator, _| {
        (0..).try_for_each(|x| evaluator.evaluate(&[f64::from(x)]).map(drop))
    })
}

#[test]
fn every_form_gives_the_run_of_its_value_on_any_threads_and_on_islands() {
    let plain = FnProblem::new(cube(4), |x| half_squares(x).sum());
    for algorithm in ["de", "cicc:islands=1/2"] {
        let options = Options::new(3000).seed(1);
        let expected = run(&plain, algorithm, &options);
        for form in FORMS {
            let outcome = run(&bowl(form, 1.0), algorithm, &options);
            assert_eq!(outcome.best_point, expected.best_point, "{algorithm}, {form}");
            assert!(numbers_of(form, &outcome.best_point).ends_with(&outcome.vector));
            assert_eq!(outcome.vector.len(), 4);
            let spread = run(&bowl(form, 1.0), algorithm, &options.clone().threads(3));
            assert_eq!(fingerprint(spread), fingerprint(outcome));
        }
    }
}

#[test]
fn maximizing_negates_terms_and_gradients_for_algorithms_but_not_for_the_user() {
    for (form, vector) in [(FORMS[1], [2.0, 0.0, 0.0, 0.5]), (FORMS[2], [2.0, 0.0, 0.0, -1.0])] {
        let options = Options::new(9).maximize(true);
        let outcome = Evaluator::run(&bowl(form, -1.0), &options, |evaluator, _| {
            evaluator.evaluate(&[5.0; 4])?;
            evaluator.evaluate(&[3.0, 1.0, 1.0, 0.0])?;
            assert_eq!(evaluator.latest_answers(), [&[2.5][..], &vector].concat());
            Ok(())
        })
        .unwrap();
        assert_eq!((outcome.best_value, outcome.vector), (-2.5, vector.map(|x| -x).to_vec()));
    }
}

#[test]
fn a_recommended_point_comes_with_its_own_vector() {
    let options = Options::new(9).maximize(true);
    let outcome = Evaluator::run(&bowl(FORMS[1], -1.0), &options, |evaluator, _| {
        let mut values = Vec::new();
        evaluator.evaluate_points(arr2(&[[3.0; 4]; 2]).view(), &mut values)?;
        evaluator.recommend(&[3.0; 4], &values);
        evaluator.evaluate(&[1.0; 4])?;
        evaluator.recommend(&[3.0; 4], &values);
        Ok(())
    })
    .unwrap();
    assert_eq!((outcome.best_point, outcome.vector), (vec![3.0; 4], vec![-2.0; 4]));
}

#[test]
fn a_form_that_cannot_be_is_refused_before_any_call() {
    for (form, maximizes, message) in [
        (Form::Residuals(4), true, "minimized, not maximized"),
        (Form::Residuals(0), false, "the number of residuals"),
        (Form::Terms(usize::MAX), false, "1 to 1000000"),
    ] {
        let options = Options::new(10).maximize(maximizes);
        let error = solve(&bowl(form, 1.0), &*ALGORITHMS.get("de").unwrap(), &options).unwrap_err();
        assert!(matches!(error, RunError::Input(_)), "{error}");
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_length_that_changes_ends_the_run_with_its_best_point() {
    for (numbers, constraints, message) in [(3, 1, "residuals"), (2, 0, "constraints")] {
        let problem = ByHand(cube(1), Form::Residuals(2), |answers: &mut Answers<'_>, row, x| {
            let (numbers, constraints) = if x < 2.0 { (2, 1) } else { (numbers, constraints) };
            Ok(answers.give_numbers(row, &vec![x - 3.0; numbers], &vec![0.0; constraints])?)
        });
        let Err(RunError::Failed { cause, so_far, .. }) = walk(&problem) else { panic!() };
        assert!(cause.to_string().contains(message), "{cause}");
        assert_eq!((so_far.best_point, so_far.vector), (vec![1.0], vec![-2.0; 2]));
    }
}

#[test]
fn a_point_without_a_call_of_the_objective_ranks_last_and_is_no_fault() {
    let protected = |limit: f64| {
        ByHand(cube(1), Form::Terms(2), move |answers: &mut Answers<'_>, row, x: f64| {
            if x < limit {
                return Ok(answers.give_constraints(row, &[limit - x])?);
            }
            Ok(answers.give_numbers(row, &[x, 1.0], &[limit - x])?)
        })
    };
    let outcome = walk(&protected(2.0)).unwrap();
    assert_eq!((outcome.best_value, outcome.notes, outcome.findings.failures), (3.0, vec![], 0));
    assert_eq!(walk(&protected(9.0)).unwrap().notes, [Note::AlwaysBarred, Note::NoFiniteValue]);
}

#[test]
fn nan_in_part_of_an_answer_is_named_and_counted() {
    for (form, place, entry) in [
        (Form::Residuals(2), 1, "residual 1"),
        (Form::Terms(2), 0, "term 0"),
        (Form::Gradient, 1, "derivative 0"),
        (Form::Gradient, 2, "inequality 0"),
        (Form::Value, 3, "equality 1"),
    ] {
        let problem = VectorProblem::new(cube(1), form, |x, numbers| {
            // The last call fails as a whole, which is told apart.
            numbers.fill(if x[0] == 3.0 { f64::NAN } else { 0.0 });
            numbers[place] = if x[0] == 0.0 { 0.0 } else { f64::NAN };
            Ok(())
        });
        let outcome = walk(&problem.with_constraints(Constraints::new(1, 2).unwrap())).unwrap();
        let note = outcome.notes.last().unwrap().to_string();
        assert!(note.contains(&format!("in 2 of the calls; the first was {entry},")), "{note}");
        assert_eq!(outcome.best_point, [0.0]);
    }
}

#[test]
fn a_large_batch_of_wide_answers_gives_every_value_without_being_held() {
    let problem = VectorProblem::new(cube(1), Form::Terms(100_000), |x, terms| {
        terms.fill(0.0);
        terms[99_999] = x[0];
        Ok(())
    });
    let points = Array2::from_shape_fn((300, 1), |(row, _)| row as f64 / -100.0);
    let mut values = Vec::new();
    let held = allocation_counter::measure(|| {
        let outcome = Evaluator::run(&problem, &Options::new(300), |evaluator, _| {
            evaluator.evaluate_points(points.view(), &mut values)
        });
        assert_eq!(outcome.unwrap().best_point, [-2.99]);
    });
    assert_eq!(values, points.column(0).to_vec());
    assert!(held.bytes_max < 80_000_000, "{} of 240 MB", held.bytes_max);
}

#[cfg(target_os = "linux")]
#[test]
fn wide_answers_count_as_memory() {
    let problem = VectorProblem::new(cube(2), Form::Terms(1_000_000), |_, _| unreachable!());
    let algorithm = ALGORITHMS.get("de:population=1e6").unwrap();
    let options = Options::new(1_000_000);
    let narrow = memory_need(&FnProblem::new(cube(2), |_| 0.0), &*algorithm, &options).unwrap();
    assert_eq!(memory_need(&problem, &*algorithm, &options).unwrap() - narrow, 16_000_000);
    // This batch would take 8 TB.
    let constrained = problem.with_constraints(Constraints::new(1, 0).unwrap());
    let error = Evaluator::run(&constrained, &options, |evaluator, _| {
        evaluator.evaluate_points(Array2::zeros((1_000_000, 2)).view(), &mut Vec::new())
    })
    .unwrap_err();
    assert!(matches!(error, RunError::Input(lsgo_core::InputError::Memory { .. })), "{error}");
}
