//! The default strategy: basin hopping under constant pressure, with a quench of what is promising.
//!
//! Minimising `violation + pressure * size` needs no target size, so a unit stands alone. A high pressure
//! blurs the difference between similar packings and finds the broad pattern; each further stage hops at a
//! tenth of the pressure and settles finer detail.

use crate::Draft;
use crate::descent::{Descent, Halt, Load, Until};
use crate::moves::{Move, shake};
use crate::random::Random;
use crate::starts::{self, Given};
use crate::tuning::{FLAT, GENTLER, GIVEN_PRESSURE, LATER_PATIENCE, SAME_MINIMUM, STAGES, THRESHOLD};

/// The quench ends at this pressure, if its estimate has not settled before.
const LEAST_PRESSURE: f64 = 1e-8;
/// Estimates closer than this, relative to the size, are the same.
const RESOLUTION: f64 = 2e-11;

pub struct Hop<'a, 'b> {
    descent: &'a mut Descent<'b>,
    random: Random,
    given: Option<Given>,
    best: Option<Draft>,
    best_size: f64,
    /// The lowest point of the stage under way and its pressure, for a halt to quench.
    unquenched: Option<(Vec<f64>, f64)>,
}

/// The loose end of a minimisation at this pressure.
pub fn until(descent: &Descent, pressure: f64) -> Until {
    Until { flat: FLAT * pressure * pressure, iterations: 600 + 6 * descent.frame.count.min(1000), bar: None }
}

/// Lowers the pressure tenfold at a time, keeping `size` at the estimate of the true size. Returns early,
/// with `false`, once that passes `cutoff`.
pub fn quench(
    descent: &mut Descent,
    x: &mut Vec<f64>,
    mut pressure: f64,
    cutoff: f64,
    size: &mut f64,
) -> Result<bool, Halt> {
    let mut earlier: Option<Vec<f64>> = None;
    while pressure > LEAST_PRESSURE {
        pressure /= 10.0;
        let start = x[..descent.frame.len()].to_vec();
        // Near a minimum each variable is linear in the pressure.
        if let Some(earlier) = earlier.replace(start) {
            x.iter_mut().zip(earlier).for_each(|(x, earlier)| *x += (*x - earlier) / 10.0);
        }
        let Some(energy) = descent.relax(x, Load::Pressure(pressure), until(descent, pressure))? else { continue };
        let before = std::mem::replace(size, energy.estimate(pressure));
        if size.is_nan() || *size > cutoff {
            return Ok(false);
        }
        if pressure < 1e-5 && (*size - before).abs() < RESOLUTION * size.abs() {
            break;
        }
    }
    Ok(true)
}

impl<'a, 'b> Hop<'a, 'b> {
    /// Searches until the halt, and returns the best that it found.
    pub fn run(descent: &'a mut Descent<'b>, random: Random, given: Option<Given>) -> Option<Draft> {
        let mut hop = Self { descent, random, given, best: None, best_size: f64::INFINITY, unquenched: None };
        if hop.begin().is_ok() {
            while hop.restart().is_ok() {}
        }
        hop.close();
        hop.best
    }

    /// A given packing is the first thing to beat.
    fn begin(&mut self) -> Result<(), Halt> {
        if let Some(given) = self.given.as_ref().filter(|given| given.fits(&self.descent.frame)) {
            let x = given.adapted(&self.descent.frame, &mut self.random);
            self.consider(x, 1e-5, 0.0)?;
        }
        Ok(())
    }

    /// Quenches the stage that the halt cut short, in steps that count towards neither budget nor digest.
    fn close(&mut self) {
        let Some((mut x, pressure)) = self.unquenched.take() else { return };
        let (steps, digest) = (self.descent.steps, self.descent.digest);
        let (allowance, mut size) = ((1_000_000 / self.descent.frame.count as u64).clamp(50, 2000), f64::INFINITY);
        let mut level = pressure;
        for _ in 0..4 {
            level /= 10.0;
            self.descent.extend(allowance);
            let until = Until { iterations: allowance as usize / 3, ..until(self.descent, level) };
            if let Ok(Some(energy)) = self.descent.relax(&mut x, Load::Pressure(level), until) {
                size = energy.estimate(level);
            }
        }
        (self.descent.steps, self.descent.digest) = (steps, digest);
        // This estimate is rough, so it must win clearly.
        if self.best.is_none() || size + pressure * 1e-4 < self.best_size {
            self.best = Some(self.descent.draft(&x, size));
        }
    }

    fn restart(&mut self) -> Result<(), Halt> {
        let (frame, random) = (&self.descent.frame, &mut self.random);
        let tuning = frame.tuning;
        // The load on each contact is what counts, and the wall's contacts share the pressure.
        let mut pressure = random.log_within(tuning.pressure) * frame.items_at_wall();
        let patience = random.log_within(tuning.patience);
        // Which move works depends on the instance, so each restart favours its own.
        let weights: [f64; 6] = std::array::from_fn(|kind| {
            let share = random.unit();
            if Move::ALL[kind].suits(frame) { tuning.moves[kind] * share * share } else { 0.0 }
        });
        let mut x = match &self.given {
            Some(given) => {
                pressure *= random.log_within(GIVEN_PRESSURE);
                let mut x = given.adapted(frame, random);
                shake(frame, random, &mut x, 0.02);
                x
            }
            None if random.chance(tuning.lattices) => starts::on_lattice(frame, random),
            None => starts::scattered(frame, random),
        };
        let (mut strength, mut window) = (1.0, tuning.window[0]);
        for stage in 0..STAGES {
            x = self.hop(
                x,
                pressure,
                (patience * if stage == 0 { 1.0 } else { LATER_PATIENCE }) as usize,
                &weights,
                strength,
            )?;
            if !self.consider(x.clone(), pressure, window)? {
                break;
            }
            (pressure, strength, window) = (pressure / 10.0, strength * GENTLER, window * tuning.window[1]);
        }
        Ok(())
    }

    /// Quenches a point and keeps it if it is the best yet. Returns whether it is within `window` of the best.
    fn consider(&mut self, mut x: Vec<f64>, pressure: f64, window: f64) -> Result<bool, Halt> {
        self.unquenched = Some((x.clone(), pressure));
        let (bar, mut size) = (self.best_size - RESOLUTION * self.best_size.abs().min(f64::MAX), f64::INFINITY);
        let finished = quench(self.descent, &mut x, pressure, bar, &mut size)?;
        self.unquenched = None;
        if finished {
            let draft = self.descent.draft(&x, size);
            self.descent.announce(&draft);
            (self.best, self.best_size) = (Some(draft), size);
        }
        Ok(size < self.best_size + window)
    }

    /// One stage of threshold accepting. Returns the lowest minimum that it saw.
    fn hop(
        &mut self,
        mut x: Vec<f64>,
        pressure: f64,
        patience: usize,
        weights: &[f64],
        strength: f64,
    ) -> Result<Vec<f64>, Halt> {
        let (load, until) = (Load::Pressure(pressure), until(self.descent, pressure));
        let first = self.descent.relax(&mut x, load, until);
        if first.is_ok() || self.best.is_none() && self.descent.steps > 0 {
            self.unquenched = Some((x.clone(), pressure));
        }
        let Some(mut energy) = first? else { return Ok(x) };
        let (mut lowest, mut lowest_energy) = (x.clone(), energy);
        let (mut trial, mut idle) = (Vec::new(), 0);
        let same = SAME_MINIMUM * pressure * pressure;
        let threshold = THRESHOLD * pressure * self.random.unit() * strength * strength;
        while idle < patience {
            idle += 1;
            trial.clone_from(&x);
            Move::ALL[self.random.weighted(weights)].apply(
                self.descent,
                &mut self.random,
                &mut trial,
                load,
                strength,
            )?;
            let reached = self.descent.relax(&mut trial, load, Until { bar: Some((energy, threshold)), ..until })?;
            let Some(reached) = reached.filter(|reached| reached.above(energy, load) < threshold) else {
                continue;
            };

            std::mem::swap(&mut x, &mut trial);
            energy = reached;
            let gain = lowest_energy.above(energy, load);
            if gain > 0.0 {
                lowest.clone_from(&x);
                lowest_energy = energy;
            }
            if gain > same {
                idle = 0;
                self.unquenched = Some((x.clone(), pressure));
            }
        }
        Ok(lowest)
    }
}
