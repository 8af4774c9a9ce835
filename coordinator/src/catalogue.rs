//! This replica's view of the campaign, for choosing instances and for the pages. It may lag behind a shared
//! store by a moment; no rule depends on it being current.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use packhunt_search::Random;

use crate::lock;
use crate::rows::{Board, Phase};

#[derive(Default)]
pub struct Catalogue(Mutex<Shelves>);

#[derive(Default)]
struct Shelves {
    places: HashMap<String, usize>,
    boards: Vec<Arc<Board>>,
    weights: Vec<f64>,
}

fn weight(board: &Board) -> f64 {
    if board.phase == Phase::Active { board.prospects.weight(board.priority) } else { 0.0 }
}

impl Catalogue {
    /// Takes in boards, except where it has a later revision.
    pub fn update(&self, boards: Vec<Board>) {
        if boards.is_empty() {
            return;
        }
        let shelves = &mut *lock(&self.0);
        for board in boards {
            match shelves.places.get(board.instance.name()) {
                Some(&place) if shelves.boards[place].revision >= board.revision => {}
                Some(&place) => (shelves.weights[place], shelves.boards[place]) = (weight(&board), Arc::new(board)),
                None => {
                    shelves.places.insert(board.instance.name().to_owned(), shelves.boards.len());
                    shelves.weights.push(weight(&board));
                    shelves.boards.push(Arc::new(board));
                }
            }
        }
    }

    pub fn get(&self, instance: &str) -> Option<Arc<Board>> {
        let shelves = lock(&self.0);
        shelves.places.get(instance).map(|&place| shelves.boards[place].clone())
    }

    pub fn all(&self) -> Vec<Arc<Board>> {
        lock(&self.0).boards.clone()
    }

    /// The names of `count` instances, drawn by the scheduler's weights; none if no instance is active.
    pub fn draw(&self, random: &mut Random, count: usize) -> Vec<String> {
        let shelves = lock(&self.0);
        let places = (0..count).map(|_| random.weighted(&shelves.weights));
        let active = places.filter(|&place| shelves.weights.get(place).is_some_and(|&weight| weight > 0.0));
        active.map(|place| shelves.boards[place].instance.name().to_owned()).collect()
    }
}
