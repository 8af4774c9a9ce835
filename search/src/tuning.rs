//! The constants that steer the search. A change to any of them is a new engine version.
//!
//! Lengths are in radii of a typical item. A range is drawn from anew each time that it is used.

// Minimising.

/// Steps that L-BFGS remembers.
pub const MEMORY: usize = 5;
/// The most that a variable moves in one step.
pub const LONGEST_STEP: f64 = 0.5;
/// A minimum is reached when the squared gradient is this times the squared pressure.
pub const FLAT: f64 = 1e-6;
/// A minimisation is given up once this many times its gain over the window would not suffice.
pub const GIVE_UP_FACTOR: f64 = 3.0;
pub const GIVE_UP_WINDOW: usize = 16;
/// Steps between setting the separating planes after a move, and setting them again.
pub const REFIT_STEPS: usize = 15;
/// Solids that are farther apart than this get no plane.
pub const PLANE_REACH: f64 = 0.45;
/// The margin of the neighbour list that kernels walk.
pub const SKIN: f64 = 0.5;
/// The margin of the list that it is rebuilt from.
pub const WIDE_SKIN: f64 = 2.0;
/// Up to this many items, the wide list holds every pair.
pub const FEW_ITEMS: usize = 40;
/// The arm of an orientation's variable, in half sides of a polygon or circumradii of a solid.
pub const ARM: f64 = 1.25;
/// Steps between two looks at the stop condition. This one does not affect the path.
pub const POLL_STEPS: u64 = 16;

// Hopping.

/// The most stages of one restart, each at a tenth of the pressure before.
pub const STAGES: usize = 6;
/// What a further stage multiplies the strength of shakes by, and the patience.
pub const GENTLER: f64 = 0.85;
pub const LATER_PATIENCE: f64 = 1.5;
/// A rise of up to this times the pressure may be accepted.
pub const THRESHOLD: f64 = 0.01;
/// A gain under this times the squared pressure is the same minimum again.
pub const SAME_MINIMUM: f64 = 1e-4;
/// The pressure on a given start, beside that on a fresh one.
pub const GIVEN_PRESSURE: [f64; 2] = [0.01, 1.0];

// Moves.

pub const SHAKE: [f64; 2] = [0.3, 0.9];
/// How far a shake turns an item, in radians for each unit that it may move it.
pub const SHAKE_TURN: f64 = 0.7;
/// The radius of a stirred neighbourhood, and how hard it is shaken.
pub const STIR_RADIUS: [f64; 2] = [2.1, 5.0];
pub const STIR: [f64; 2] = [0.6, 1.4];
/// Random points for each item in the search for a hole.
pub const HOLE_SAMPLES: [f64; 2] = [2.0, 10.0];
/// Lai's sequence: its first shake, its rounds, how each fades, and the length of its gradient steps.
pub const ANNEAL: [f64; 2] = [0.3, 0.8];
pub const ANNEAL_ROUNDS: usize = 4;
pub const ANNEAL_FADE: f64 = 0.95;
pub const ANNEAL_SLIDE: f64 = 0.25;

// Lattice starts.

/// Lattices tried, of which the one that fits best is taken.
pub const LATTICE_TRIES: [f64; 2] = [2.0, 40.0];
/// The most vacancies or extra balls, over the root of the number of balls.
pub const DEFECTS: f64 = 0.5;

/// What differs between families.
#[derive(Debug, Clone, Copy)]
pub struct Tuning {
    /// The pressure of the first stage, for each item along a wall.
    pub pressure: [f64; 2],
    /// Hops without a gain that end it.
    pub patience: [f64; 2],
    /// A stage that ends within this size of the best is followed by another, and each later window is
    /// narrower by the second number.
    pub window: [f64; 2],
    /// The odds of each kind of move, in the order of [`crate::moves::Move::ALL`].
    pub moves: [f64; 6],
    /// The share of restarts that begin from a lattice.
    pub lattices: f64,
}

impl Tuning {
    pub const CIRCLES: Self = Self {
        pressure: [0.015, 0.5],
        patience: [6.0, 60.0],
        window: [0.015, 0.3],
        moves: [0.3, 1.0, 4.0, 0.5, 0.0, 0.0],
        lattices: 0.65,
    };
    pub const SPHERES: Self = Self { pressure: [0.04, 1.0], patience: [3.0, 25.0], lattices: 0.5, ..Self::CIRCLES };
    pub const RADII: Self =
        Self { pressure: [0.1, 1.1], patience: [10.0, 60.0], window: [0.007, 0.2], ..Self::CIRCLES };
    pub const POLYGONS: Self = Self {
        pressure: [0.015, 0.7],
        patience: [12.0, 80.0],
        window: [0.04, 0.5],
        moves: [1.0, 1.0, 2.0, 0.5, 1.0, 0.0],
        lattices: 0.0,
    };
    pub const SOLIDS: Self =
        Self { patience: [8.0, 50.0], window: [0.02, 0.4], moves: [1.0, 1.0, 1.0, 1.0, 1.0, 0.0], ..Self::POLYGONS };
    pub const UNEQUAL: Self =
        Self { pressure: [0.01, 0.3], patience: [30.0, 200.0], moves: [1.0, 1.0, 1.0, 0.5, 1.0, 3.0], ..Self::SOLIDS };
}
