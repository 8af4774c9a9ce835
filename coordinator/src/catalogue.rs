//! This replica's view of the campaign, for choosing instances and for the pages. It may lag behind a shared
//! store by a moment; no rule depends on it being current.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Instant;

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
    /// When each board was taken in.
    taken: Vec<Instant>,
}

fn weight(board: &Board) -> f64 {
    if board.phase == Phase::Active { board.prospects.weight(board.priority) } else { 0.0 }
}

impl Catalogue {
    /// Takes in boards that were just written, except where it has a later revision.
    pub fn update(&self, boards: Vec<Board>) {
        if !boards.is_empty() {
            self.take_in(boards, None);
        }
    }

    /// Takes in boards that were read from `since` on. They replace whatever is older, whatever its revision,
    /// because a database's crash may undo its last writes.
    pub fn refresh(&self, boards: Vec<Board>, since: Instant) {
        self.take_in(boards, Some(since));
    }

    fn take_in(&self, incoming: Vec<Board>, since: Option<Instant>) {
        let (Shelves { places, boards, weights, taken }, now) = (&mut *lock(&self.0), Instant::now());
        for board in incoming {
            let Some(&place) = places.get(board.instance.name()) else {
                places.insert(board.instance.name().to_owned(), boards.len());
                weights.push(weight(&board));
                boards.push(Arc::new(board));
                taken.push(now);
                continue;
            };
            let undone = since.is_some_and(|since| taken[place] < since) && *boards[place] != board;
            if undone || boards[place].revision < board.revision {
                (weights[place], taken[place]) = (weight(&board), now);
                boards[place] = Arc::new(board);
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

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn only_a_reading_begun_after_a_write_can_undo_it() {
        let board = |revision| vec![Board { revision, ..Board::new("circles-in-square-3".parse().unwrap()) }];
        let (catalogue, before) = (Catalogue::default(), Instant::now());
        catalogue.update(board(5));
        catalogue.update(board(4));
        catalogue.refresh(board(4), before);
        assert_eq!(catalogue.all()[0].revision, 5);
        catalogue.refresh(board(3), Instant::now() + Duration::from_secs(1));
        assert_eq!(catalogue.all()[0].revision, 3);
    }
}
