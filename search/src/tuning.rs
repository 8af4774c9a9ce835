//! Every constant that steers the search. A change to any of them is a new engine version.
//!
//! Lengths are in radii of a typical item.

pub fn knob(name: &'static str, default: f64) -> f64 {
    thread_local!(static SEEN: std::cell::RefCell<Vec<(&'static str, Option<f64>)>> = Default::default());
    SEEN.with_borrow_mut(|seen| {
        if let Some(found) = seen.iter().find(|s| s.0 == name) {
            return found.1.unwrap_or(default);
        }
        let value = std::env::var(name).ok().map(|v| v.parse().unwrap());
        seen.push((name, value));
        value.unwrap_or(default)
    })
}

/// Steps that L-BFGS remembers.
pub const MEMORY: usize = 5;
/// The most that a variable moves in one step.
pub const LONGEST_STEP: f64 = 0.5;
/// A minimisation is given up once this many times its gain over the window would not suffice.
pub const GIVE_UP_FACTOR: f64 = 3.0;
pub const GIVE_UP_WINDOW: usize = 16;
/// Steps between setting the separating planes after a move, and setting them again.
pub const REFIT_STEPS: usize = 15;
/// The margin of the neighbour list that kernels walk.
pub const SKIN: f64 = 0.5;
/// The margin of the list that it is rebuilt from.
pub const WIDE_SKIN: f64 = 2.0;
/// Up to this many items, the wide list holds every pair.
pub const FEW_ITEMS: usize = 40;
/// Steps between two looks at the stop condition. This one does not affect the path.
pub const POLL_STEPS: u64 = 16;

/// What differs between families. A range is drawn from anew at each restart.
#[derive(Debug, Clone, Copy)]
pub struct Tuning {
    /// The pressure of the first stage of hopping.
    pub pressure: [f64; 2],
    /// Hops without a gain that end a stage.
    pub patience: [f64; 2],
    /// The odds of each kind of move, in the order of [`crate::moves::Move::ALL`].
    pub moves: [f64; 6],
    /// The share of restarts that begin from a lattice.
    pub lattices: f64,
    /// The angle after which an item looks the same again.
    pub symmetry: f64,
}

impl Tuning {
    fn knobs(self) -> Self {
        let m = self.moves;
        Self {
            pressure: [knob("P0", self.pressure[0]), knob("P1", self.pressure[1])],
            patience: [knob("PAT0", self.patience[0]), knob("PAT1", self.patience[1])],
            moves: [
                knob("M0", m[0]),
                knob("M1", m[1]),
                knob("M2", m[2]),
                knob("M3", m[3]),
                knob("M4", m[4]),
                knob("M5", m[5]),
            ],
            lattices: knob("LAT", self.lattices),
            ..self
        }
    }
    pub fn circles() -> Self {
        Self {
            pressure: [0.03, 1.0],
            patience: [30.0, 200.0],
            moves: [1.0, 1.0, 1.0, 2.0, 0.0, 0.0],
            lattices: 0.3,
            symmetry: std::f64::consts::TAU,
        }
        .knobs()
    }
    pub fn spheres() -> Self {
        Self { pressure: [0.01, 3.0], patience: [15.0, 60.0], ..Self::circles() }.knobs()
    }
    pub fn unequal() -> Self {
        Self { pressure: [0.02, 0.6], moves: [1.0, 1.0, 1.0, 1.0, 1.0, 3.0], lattices: 0.0, ..Self::circles() }.knobs()
    }
    pub fn polytopes() -> Self {
        Self { pressure: [0.02, 1.0], moves: [1.0, 1.0, 1.0, 1.0, 1.0, 0.0], lattices: 0.0, ..Self::circles() }.knobs()
    }
}
