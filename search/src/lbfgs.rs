//! The vector work of limited-memory BFGS (Liu and Nocedal, 1989).

use crate::simd::{Isa, Kernel, Lanes, Row, rows, rows_mut};
use crate::tuning::MEMORY;

/// The last few steps, and how the gradient changed over each.
#[derive(Default)]
pub struct History {
    steps: [Vec<f64>; MEMORY],
    changes: [Vec<f64>; MEMORY],
    /// One over the product of each step and its change.
    inverses: [f64; MEMORY],
    next: usize,
    count: usize,
    /// The guess at the inverse Hessian, before the history corrects it.
    scale: f64,
}

/// A direction to move against.
pub struct Direction {
    /// Its product with the gradient.
    pub slope: f64,
    /// Its largest coordinate.
    pub longest: f64,
}

/// `target = (target + factor * term) * scale`, returning its product with `probe`.
#[inline(always)]
fn update<V: Lanes, const SCALED: bool>(
    target: &mut [Row],
    factor: f64,
    term: &[Row],
    scale: f64,
    probe: &[Row],
) -> f64 {
    let (target, term, probe) = (target.as_chunks_mut::<2>().0, term.as_chunks::<2>().0, probe.as_chunks::<2>().0);
    let mut sums = [V::zero(); 2];
    for ((target, term), probe) in target.iter_mut().zip(term).zip(probe) {
        for k in 0..2 {
            let sum = V::load(&target[k]) + V::load(&term[k]) * factor;
            let sum = if SCALED { sum * scale } else { sum };
            target[k] = sum.row();
            sums[k] = sums[k] + sum * V::load(&probe[k]);
        }
    }
    (sums[0] + sums[1]).sum()
}

struct TwoLoops<'a>(&'a History, &'a [f64], &'a mut [f64]);

impl Kernel for TwoLoops<'_> {
    type Output = Direction;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Direction {
        let Self(history, gradient, direction) = self;
        direction.copy_from_slice(gradient);
        let (gradient, direction, count) = (rows(gradient), rows_mut(direction), history.count);
        let slot = |age: usize| (history.next + MEMORY - 1 - age) % MEMORY;
        let (step, change) = (|age| rows(&history.steps[slot(age)]), |age| rows(&history.changes[slot(age)]));
        // Each pass applies one correction and takes the product that the next one needs.
        let mut product = match count {
            0 => update::<V, true>(direction, 0.0, gradient, history.scale, gradient),
            _ => update::<V, false>(direction, 0.0, gradient, 1.0, step(0)),
        };
        let mut alphas = [0.0; MEMORY];
        for (age, alpha) in alphas.iter_mut().enumerate().take(count) {
            *alpha = product * history.inverses[slot(age)];
            product = match age + 1 < count {
                true => update::<V, false>(direction, -*alpha, change(age), 1.0, step(age + 1)),
                false => update::<V, true>(direction, -*alpha, change(age), history.scale, change(age)),
            };
        }
        for age in (0..count).rev() {
            let factor = alphas[age] - product * history.inverses[slot(age)];
            product =
                update::<V, false>(direction, factor, step(age), 1.0, if age > 0 { change(age - 1) } else { gradient });
        }
        let mut longest = [V::zero(); 2];
        for [a, b] in direction.as_chunks().0 {
            longest = [longest[0].max(V::load(a).abs()), longest[1].max(V::load(b).abs())];
        }
        Direction { slope: product, longest: longest[0].max(longest[1]).row().into_iter().fold(0.0, f64::max) }
    }
}

struct Remember<'a>(&'a mut History, [&'a [f64]; 2], [&'a [f64]; 2]);

impl Kernel for Remember<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self) -> f64 {
        let Self(history, [x, new_x], [g, new_g]) = self;
        let slot = history.next;
        let (mut curvature, mut stiffness, mut norm) = (V::zero(), V::zero(), V::zero());
        let saved = rows_mut(&mut history.steps[slot]).iter_mut().zip(rows_mut(&mut history.changes[slot]));
        let (points, gradients) = (rows(x).iter().zip(rows(new_x)), rows(g).iter().zip(rows(new_g)));
        for ((step, change), ((x, new_x), (g, new_g))) in saved.zip(points.zip(gradients)) {
            let (s, y) = (V::load(new_x) - V::load(x), V::load(new_g) - V::load(g));
            (*step, *change) = (s.row(), y.row());
            (curvature, stiffness, norm) =
                (curvature + s * y, stiffness + y * y, norm + V::load(new_g) * V::load(new_g));
        }
        let (curvature, stiffness) = (curvature.sum(), stiffness.sum());
        if curvature > 1e-6 * stiffness && stiffness > 1e-200 {
            (history.inverses[slot], history.scale) = (1.0 / curvature, curvature / stiffness);
            (history.next, history.count) = ((slot + 1) % MEMORY, (history.count + 1).min(MEMORY));
        } else {
            // The energy is flat or concave along this step: stride out, and forget the slot written over.
            (history.count, history.scale) = (history.count.min(MEMORY - 1), (history.scale * 2.0).min(1e12));
        }
        norm.sum()
    }
}

struct Advance<'a>(&'a [f64], f64, &'a [f64], &'a mut [f64]);

impl Kernel for Advance<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self(from, length, direction, to) = self;
        for ((to, from), direction) in rows_mut(to).iter_mut().zip(rows(from)).zip(rows(direction)) {
            *to = (V::load(from) - V::load(direction) * length).row();
        }
    }
}

/// `to = from - length * direction`.
pub fn advance(isa: Isa, from: &[f64], length: f64, direction: &[f64], to: &mut [f64]) {
    isa.run(Advance(from, length, direction, to));
}

impl History {
    /// Forgets everything, ready for `variables` of them: a multiple of eight.
    pub fn reset(&mut self, variables: usize) {
        self.steps.iter_mut().chain(&mut self.changes).for_each(|vector| vector.resize(variables, 0.0));
        (self.count, self.scale) = (0, 0.15);
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Writes the estimated inverse Hessian times the gradient to `direction`.
    pub fn direction(&self, isa: Isa, gradient: &[f64], direction: &mut [f64]) -> Direction {
        isa.run(TwoLoops(self, gradient, direction))
    }

    /// Takes in a step between two points, and returns the squared length of the new gradient.
    pub fn remember(&mut self, isa: Isa, points: [&[f64]; 2], gradients: [&[f64]; 2]) -> f64 {
        isa.run(Remember(self, points, gradients))
    }
}
