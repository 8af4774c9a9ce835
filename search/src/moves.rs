//! The moves that hop from one minimum towards another.

use std::f64::consts::PI;

use crate::descent::{Descent, Halt, Load};
use crate::frame::{Frame, PoseKind, resize};
use crate::random::Random;
use crate::tuning::{
    ANNEAL, ANNEAL_FADE, ANNEAL_ROUNDS, ANNEAL_SLIDE, HOLE_SAMPLES, SHAKE, SHAKE_TURN, STIR, STIR_RADIUS,
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Move {
    /// Shake every item.
    Shake,
    /// Shake the items near one.
    Stir,
    /// Take one item to a large hole.
    Relocate,
    /// Lai's sequence of small shakes, each followed by a few gradient steps.
    Anneal,
    /// Give a few items a new orientation.
    Reorient,
    /// Exchange two unlike items.
    Swap,
}

impl Move {
    pub const ALL: [Self; 6] = [Self::Shake, Self::Stir, Self::Relocate, Self::Anneal, Self::Reorient, Self::Swap];

    /// Whether the move can change anything for these items.
    pub fn suits(self, frame: &Frame) -> bool {
        match self {
            Self::Reorient => matches!(frame.pose, PoseKind::Angle(_) | PoseKind::Turn(_)),
            Self::Swap => frame.pose != PoseKind::Radius && frame.count > 1,
            _ => true,
        }
    }

    /// Makes the move; a `strength` under 1 makes shakes gentler.
    pub fn apply(
        self,
        descent: &mut Descent,
        random: &mut Random,
        x: &mut Vec<f64>,
        load: Load,
        strength: f64,
    ) -> Result<(), Halt> {
        let frame = &descent.frame;
        match self {
            Self::Shake => {
                let reach = strength * random.within(SHAKE);
                shake(frame, random, x, reach);
            }
            Self::Stir => stir(frame, random, x, strength),
            Self::Relocate => {
                let item = random.below(frame.count);
                relocate(frame, random, x, item, frame.count);
            }
            Self::Anneal => return anneal(descent, random, x, load, strength),
            Self::Reorient => {
                for _ in 0..=random.below(3) {
                    let item = random.below(frame.count);
                    reorient(frame, random, x, item);
                }
            }
            Self::Swap => swap(frame, random, x),
        }
        Ok(())
    }
}

fn nudge(frame: &Frame, random: &mut Random, x: &mut [f64], item: usize, reach: f64) {
    let step = reach * frame.radii[item].min(1.0);
    x[frame.at(item)].iter_mut().for_each(|x| *x += step * random.signed());
    let pose = &mut x[frame.pose_of(item)];
    match frame.pose {
        PoseKind::None | PoseKind::Radius => {}
        PoseKind::Angle(arm) => pose[0] += reach * arm * SHAKE_TURN * random.signed(),
        PoseKind::Turn(length) => {
            pose[..4].iter_mut().for_each(|part| *part += reach * length * SHAKE_TURN * 0.5 * random.signed());
            resize(&mut pose[..4], length);
        }
    }
}

/// Moves each coordinate of each item by up to `reach`.
pub fn shake(frame: &Frame, random: &mut Random, x: &mut [f64], reach: f64) {
    (0..frame.count).for_each(|item| nudge(frame, random, x, item, reach));
}

fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

fn stir(frame: &Frame, random: &mut Random, x: &mut [f64], strength: f64) {
    let (centre, radius) = (random.below(frame.count), random.within(STIR_RADIUS));
    let reach = strength * random.within(STIR);
    for item in (0..frame.count).filter(|&item| item != centre).chain([centre]) {
        if squared_distance(&x[frame.at(item)], &x[frame.at(centre)]) < radius * radius {
            nudge(frame, random, x, item, reach);
        }
    }
}

/// Gives an item an orientation drawn from all.
pub fn reorient(frame: &Frame, random: &mut Random, x: &mut [f64], item: usize) {
    let pose = &mut x[frame.pose_of(item)];
    match frame.pose {
        PoseKind::None | PoseKind::Radius => {}
        PoseKind::Angle(arm) => pose[0] = PI * arm * random.signed(),
        PoseKind::Turn(length) => {
            pose[..4].fill_with(|| random.signed() + random.signed() + random.signed());
            resize(&mut pose[..4], length);
        }
    }
    if let (true, Some(mirror)) = (frame.columns.mirrors, pose.last_mut()) {
        *mirror = if random.chance(0.5) { 1.0 } else { -1.0 };
    }
}

/// Draws a point from the container's bounding box, and returns how far inside the wall it is.
pub fn sample(frame: &Frame, random: &mut Random, halves: [f64; 2], point: &mut [f64]) -> f64 {
    // In many dimensions a ball is a vanishing part of its box.
    let reach = frame.vessel.bulge * (3.0 / point.len() as f64).min(1.0).sqrt();
    for (k, x) in point.iter_mut().enumerate() {
        *x = halves[k.min(1)] * reach * random.signed();
    }
    frame.vessel.room(halves, point)
}

/// Moves an item to the emptiest of some random points, among the first `placed` items.
pub fn relocate(frame: &Frame, random: &mut Random, x: &mut [f64], item: usize, placed: usize) {
    let (halves, samples) = (frame.halves(x), (frame.count as f64 * random.within(HOLE_SAMPLES)).min(2000.0));
    let (mut point, mut best) = ([0.0; packhunt_model::limits::DIMENSIONS], [0.0; packhunt_model::limits::DIMENSIONS]);
    let (point, best, mut widest) = (&mut point[..frame.dimension], &mut best[..frame.dimension], f64::MIN);
    for _ in 0..samples as usize {
        let mut room = sample(frame, random, halves, point);
        for (other, centre) in x[..placed * frame.stride].chunks_exact(frame.stride).enumerate() {
            if room <= widest {
                break;
            }
            let (squared, radius) = (squared_distance(point, centre), frame.radius(x, other));
            if squared < (room + radius) * (room + radius) {
                room = room.min(squared.sqrt() - radius);
            }
        }
        if room > widest {
            widest = room;
            best.copy_from_slice(point);
        }
    }
    x[frame.at(item)].copy_from_slice(best);
    if frame.pose == PoseKind::Radius {
        x[frame.pose_of(item).start] = widest.max(0.3);
    }
    reorient(frame, random, x, item);
}

fn anneal(descent: &mut Descent, random: &mut Random, x: &mut Vec<f64>, load: Load, strength: f64) -> Result<(), Halt> {
    let mut reach = strength * random.within(ANNEAL);
    let slide = ANNEAL_SLIDE * descent.landscape.softness();
    for _ in 0..ANNEAL_ROUNDS {
        shake(&descent.frame, random, x, reach);
        descent.landscape.refit(x);
        for _ in 0..2 {
            // The container holds still, or the shakes would just blow it up.
            descent.evaluate(x, if descent.frame.pose == PoseKind::Radius { load } else { Load::Fixed })?;
            descent.slide(x, slide);
        }
        reach *= ANNEAL_FADE;
    }
    Ok(())
}

/// Exchanges the places of two items, by preference of nearly the same size.
fn swap(frame: &Frame, random: &mut Random, x: &mut [f64]) {
    let first = random.below(frame.count);
    let unlikeness = |other: usize| match (frame.radii[other] - frame.radii[first]).abs() {
        _ if other == first => f64::MAX,
        0.0 => 1e9,
        difference => difference,
    };
    let draws = 1 + random.below(3 + frame.count / 4);
    let second = (0..draws).map(|_| random.below(frame.count)).min_by(|&a, &b| unlikeness(a).total_cmp(&unlikeness(b)));
    let second = second.unwrap_or(first);
    frame.at(first).zip(frame.at(second)).for_each(|(a, b)| x.swap(a, b));
    if random.chance(0.5) && !frame.columns.mirrors {
        frame.pose_of(first).zip(frame.pose_of(second)).for_each(|(a, b)| x.swap(a, b));
    }
}
