//! Objects made of balls in any norm. Two balls of one norm are apart just when the norm of their offset is
//! at least the sum of their radii, so every constraint compares a norm with a length.

use packhunt_model::instance::norm_balls::{self as model, Ball, Goal, Motion, Term};
use packhunt_model::{Decimal, Item, Packing, Round};

use crate::functions::power;
use crate::real::{Real, exact, largest, minus, plus, times};
use crate::rotation::Rotation;
use crate::{Constraint, Geometry, Outcome, near};

/// Up to this whole exponent a norm is an integer root, which is exact where the norm is a decimal.
const MOST_ROOT: u32 = 12;

pub struct NormBalls<'a> {
    instance: &'a model::NormBalls,
    bodies: Vec<Body<'a>>,
    /// The total weight of a balanced instance, or else 1. Centres are kept multiplied by it, so that the
    /// weighted mean needs no division.
    unit: Real,
    size: &'a Decimal,
    scale: Decimal,
    places: u32,
}

struct Body<'a> {
    object: usize,
    item: usize,
    ball: &'a Ball,
    /// From the container's centre, times the unit.
    centre: Vec<Real>,
    radius: Decimal,
    gap: &'a Decimal,
    wall_gap: &'a Decimal,
}

fn lp_norm(p: Option<&Decimal>, vector: &[Real], places: u32) -> Real {
    let sizes = || vector.iter().map(Real::abs);
    let sum = |terms: &mut dyn Iterator<Item = Real>| terms.fold(Real::ZERO, |sum, term| sum + term);
    let Some(p) = p else { return largest(sizes()) };
    match p.to_u32() {
        Some(1) => sum(&mut sizes()),
        Some(p) if p <= MOST_ROOT => sum(&mut sizes().map(|size| size.pow(p))).root(p, places),
        _ => {
            // Dividing by the largest coordinate keeps the powers within 0..1, and a vector along an axis exact.
            let most = largest(sizes()).high().clone();
            if most.is_zero() {
                return Real::ZERO;
            }
            let total = sum(&mut sizes().map(|size| power(&size.per(&most, places), &p.into(), places)));
            power(&total, &Real::ONE.per(p, places), places) * Real::from(most)
        }
    }
}

impl<'a> NormBalls<'a> {
    pub fn new(packing: &'a Packing, instance: &'a model::NormBalls, places: u32) -> Self {
        static NO_GAP: Decimal = Decimal::ZERO;
        let field = &packing.container()[0];
        let (size, scale, spread) = match &instance.goal {
            Goal::Smallest | Goal::Balanced => (field, Decimal::ONE, &NO_GAP),
            Goal::Scale(size) => (size, field.clone(), &NO_GAP),
            Goal::Spread(size) => (size, Decimal::ONE, field),
        };
        let rotation = |(index, item): (usize, &Item)| {
            instance.turns(index).then(|| Rotation::of(&item.pose, instance.dimension, places))
        };
        let rotations: Vec<_> = packing.items().iter().enumerate().map(rotation).collect();
        let place = |(object, item, ball): (usize, usize, &'a Ball)| {
            let placed = &packing.items()[item];
            let mut centre = exact(&placed.at);
            if !matches!(instance.motion, Motion::Distances(_)) {
                let mut offset = times(&exact(&ball.at), &Real::from(&scale));
                if placed.mirror {
                    offset[0] = -&offset[0];
                }
                if let Some(rotation) = &rotations[item] {
                    offset = rotation.apply(&offset).iter().map(|x| x.per(rotation.weight.clone(), places)).collect();
                }
                centre = plus(&centre, &offset);
            }
            let model::Object { gap, wall_gap, .. } = &instance.objects[object];
            let (gap, wall_gap) = (gap.max(spread), wall_gap.max(spread));
            Body { object, item, ball, centre, radius: &ball.radius * &scale, gap, wall_gap }
        };
        let mut bodies: Vec<_> = instance.balls().map(place).collect();
        let mut unit = Real::ONE;
        if instance.goal == Goal::Balanced {
            unit = bodies.iter().map(|body| body.ball.weight.clone()).sum::<Decimal>().into();
            let weighted = bodies.iter().map(|body| times(&body.centre, &Real::from(&body.ball.weight)));
            let moment = weighted.fold(vec![Real::ZERO; instance.dimension], |sum, term| plus(&sum, &term));
            for body in &mut bodies {
                body.centre = minus(&times(&body.centre, &unit), &moment);
            }
        }
        Self { instance, bodies, unit, size, scale, places }
    }

    fn norm(&self, vector: &[Real]) -> Real {
        let term = |Term { p, scale }: &Term| lp_norm(p.as_ref(), vector, self.places) * Real::from(scale);
        largest(self.instance.norm.iter().map(term))
    }

    fn scaled(&self, length: Decimal) -> Real {
        Real::from(length) * &self.unit
    }

    fn outcome(&self, gap: Real) -> Outcome {
        Outcome::of(&gap, self.unit.to_f64())
    }
}

impl Geometry for NormBalls<'_> {
    fn boxes(&self) -> Vec<near::Extent> {
        // No Lp norm is below the largest coordinate, so the norm is at least that times any term's scale.
        let steepest = self.instance.norm.iter().map(|term| &term.scale).max().unwrap_or(&self.scale);
        let extent = |body: &Body| {
            let reach = self.scaled(&body.radius + body.gap).per(steepest, self.places).high().rounded(24, Round::Up);
            body.centre.iter().map(|x| [x.low() - &reach, x.high() + &reach]).collect()
        };
        self.bodies.iter().map(extent).collect()
    }

    fn wall(&self, body: usize) -> Outcome {
        let body = &self.bodies[body];
        self.outcome(self.scaled(self.size - &body.radius - body.wall_gap) - self.norm(&body.centre))
    }

    fn pair(&self, first: usize, second: usize) -> Outcome {
        let (a, b) = (&self.bodies[first], &self.bodies[second]);
        if a.object == b.object {
            return Outcome::Holds;
        }
        self.outcome(self.norm(&minus(&a.centre, &b.centre)) - self.scaled(&a.radius + &b.radius + a.gap.max(b.gap)))
    }

    fn extras(&self) -> Box<dyn Iterator<Item = Constraint> + '_> {
        let linked = matches!(self.instance.motion, Motion::Distances(_));
        Box::new(self.bodies.iter().enumerate().flat_map(move |(first, body)| {
            let zones = (0..self.instance.zones.len()).map(move |zone| Constraint::Zone(first, zone));
            let is_sibling = move |&second: &usize| linked && self.bodies[second].object == body.object;
            let siblings = (first + 1..self.bodies.len()).take_while(is_sibling);
            zones.chain(siblings.map(move |second| Constraint::Link(first, second)))
        }))
    }

    fn extra(&self, constraint: Constraint) -> Outcome {
        match (constraint, &self.instance.motion) {
            (Constraint::Zone(body, zone), _) => {
                let (body, zone) = (&self.bodies[body], &self.instance.zones[zone]);
                let distance = self.norm(&minus(&body.centre, &times(&exact(&zone.at), &self.unit)));
                self.outcome(distance - self.scaled(&body.radius + &zone.radius + body.wall_gap))
            }
            (Constraint::Link(first, second), Motion::Distances(slack)) => {
                let (a, b) = (&self.bodies[first], &self.bodies[second]);
                let wanted =
                    self.norm(&minus(&exact(&a.ball.at), &exact(&b.ball.at))) * self.scaled(self.scale.clone());
                self.outcome(self.scaled(slack.clone()) - (self.norm(&minus(&a.centre, &b.centre)) - wanted).abs())
            }
            _ => Outcome::Open,
        }
    }

    fn item(&self, body: usize) -> usize {
        self.bodies[body].item
    }
}
