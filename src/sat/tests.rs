//! Each operation on unknowns must give what the same operation gives on their values.

use std::time::{Duration, Instant};

use super::*;
use crate::interpret::arithmetic::{convert, floating, from_f64, to_f64};
use crate::ir::{BinaryOp, Ty};

type Operation = fn(&mut Circuit, Word, Word) -> Word;
type Exact = fn(i128, i128) -> i128;

fn solver() -> Solver {
    Solver::new(Instant::now() + Duration::from_secs(3600))
}

/// The value of a word once some unknowns are pinned.
fn evaluate(circuit: &mut Circuit, solver: &mut Solver, pins: &[(Word, i128)], word: Word) -> i128 {
    let pins: Vec<Lit> = pins.iter().map(|&(word, v)| circuit.equals_constant(word, v)).collect();
    circuit.bits(word);
    assert_eq!(solver.solve(circuit, &pins, u64::MAX), Answer::Sat);
    solver.model(circuit).number(word)
}

fn flag(circuit: &mut Circuit, lit: Lit) -> Word {
    let (one, zero) = (circuit.constant(1), circuit.constant(0));
    circuit.choose(lit, one, zero)
}

#[test]
fn integer_operations_are_exact() {
    let operations: [(Operation, Exact); 11] = [
        (Circuit::add, |a, b| a + b),
        (Circuit::subtract, |a, b| a - b),
        (Circuit::multiply, |a, b| a * b),
        (Circuit::quotient, |a, b| a.checked_div(b).unwrap_or(a)),
        (Circuit::remainder, |a, b| a.checked_rem(b).unwrap_or(0)),
        (|c, a, b| c.bitwise(a, b, Circuit::xor), |a, b| a ^ b),
        (|c, a, b| c.shift(a, b, 64, false, true), |a, b| a >> (b & 63)),
        (|c, a, _| c.wrap(a, (-128, 127)), |a, _| (a as i8).into()),
        (|c, a, _| c.clamp(a, (0, 9)), |a, _| if (0..=9).contains(&a) { a } else { 0 }),
        (
            |c, a, b| {
                let lit = c.less(a, b);
                flag(c, lit)
            },
            |a, b| (a < b).into(),
        ),
        (
            |c, a, b| {
                let lit = c.equal(a, b);
                flag(c, lit)
            },
            |a, b| (a == b).into(),
        ),
    ];
    let ranges =
        [(0, 0), (-3, -3), (0, 5), (-4, 3), (-9, -2), (7, 300), (-1000, 1000), Ty::Int.range()];
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..600 {
        let (mut circuit, mut solver) = (Circuit::default(), solver());
        let [a, b] = [(); 2].map(|()| {
            let (range, offset) = (ranges[random.usize(..ranges.len())], random.i128(-1..=1));
            let base =
                if random.bool() { circuit.unknown(range) } else { circuit.small_unknown(range) };
            (base, circuit.offset(base, offset), range, offset)
        });
        let (build, exact) = operations[round % operations.len()];
        let result = build(&mut circuit, a.1, b.1);
        for _ in 0..6 {
            let [x, y] = [a.2, b.2]
                .map(|(low, high)| [low, high, random.i128(low..=high)][random.usize(..3)]);
            let found = evaluate(&mut circuit, &mut solver, &[(a.0, x), (b.0, y)], result);
            assert_eq!(found, exact(x + a.3, y + b.3), "round {round} on {x} and {y}");
        }
    }
}

#[test]
fn floats_round_as_the_hardware_does() {
    let mut random = fastrand::Rng::with_seed(2);
    for (ty, format) in [(Ty::Float, Format::FLOAT), (Ty::Double, Format::DOUBLE)] {
        let (mut circuit, mut solver) = (Circuit::default(), solver());
        let [a, b] = [(); 2].map(|()| circuit.unknown((0, (1 << format.size()) - 1)));
        let n = circuit.unknown(Ty::Long.range());
        let (x, y, ordered) = circuit.float_order(format, a, b);
        let less = circuit.less(x, y);
        let less = circuit.and(less, ordered);
        let (rest, is_too_far) = circuit.float_remainder(format, a, b);
        let is_too_far = flag(&mut circuit, is_too_far);
        let results = [
            circuit.float_add(format, a, b),
            circuit.float_multiply(format, a, b),
            circuit.float_divide(format, a, b),
            flag(&mut circuit, less),
            circuit.float_sqrt(format, a),
            circuit.float_to_integer(format, a, Ty::Long.range()),
            circuit.float_from_integer(format, n),
            circuit.float_convert(format, Format::FLOAT, a),
        ];
        let special =
            [0.0, -0.0, 1.0, -1.5, 0.1, 3e38, 1e-44, 5e-324, 1.7e308, f64::INFINITY, f64::NAN];
        for _ in 0..400 {
            let [x, y] = [(); 2].map(|()| match random.u8(..3) {
                0 => from_f64(ty, special[random.usize(..special.len())]),
                1 => from_f64(ty, f64::from(random.i32(-999..999)) / 7.0),
                _ => from_f64(ty, to_f64(ty, random.u64(..).into())),
            });
            let whole = i128::from(random.i64(..) >> random.u32(..64));
            let expected = [
                floating(BinaryOp::Add, ty, x, y),
                floating(BinaryOp::Mul, ty, x, y),
                floating(BinaryOp::Div, ty, x, y),
                floating(BinaryOp::Lt, ty, x, y),
                from_f64(ty, to_f64(ty, x).sqrt()),
                convert(ty, Ty::Long, x),
                convert(Ty::Long, ty, whole),
                convert(ty, Ty::Float, x),
            ];
            let pins = [(a, x), (b, y), (n, whole)];
            let found = results.map(|result| evaluate(&mut circuit, &mut solver, &pins, result));
            assert_eq!(found, expected, "{} and {} and {whole}", to_f64(ty, x), to_f64(ty, y));
            let [rest, is_too_far] =
                [rest, is_too_far].map(|word| evaluate(&mut circuit, &mut solver, &pins, word));
            let (dividend, divisor) = (to_f64(ty, x), to_f64(ty, y));
            match is_too_far {
                0 => assert_eq!(rest, floating(BinaryOp::Rem, ty, x, y), "{dividend} % {divisor}"),
                _ => assert!((dividend / divisor).abs() > 2f64.powi(63), "{dividend} % {divisor}"),
            }
        }
    }
}

#[test]
fn both_solvers_factor_a_number_and_refuse_a_prime() {
    for (number, expected) in [(391, Answer::Sat), (397, Answer::Unsat)] {
        let mut circuit = Circuit::default();
        let [a, b] = [(); 2].map(|()| circuit.unknown((2, 300)));
        let product = circuit.multiply(a, b);
        let goal = circuit.equals_constant(product, number);
        for solve in [Solver::solve, Solver::solve_once] {
            let mut solver = solver();
            assert_eq!(solve(&mut solver, &circuit, &[goal], u64::MAX), expected);
            let mut model = solver.model(&circuit);
            assert!(expected == Answer::Unsat || model.number(a) * model.number(b) == number);
        }
    }
}
