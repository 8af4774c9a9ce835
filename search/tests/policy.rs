//! The fleet's policy, on campaigns whose results the tests make up.

use std::collections::BTreeMap;

use packhunt_model::{Instance, ItemKind, Packing, Strategy};
use packhunt_search::Random;
use packhunt_search::policy::{
    Assignment, Demand, MAX_STRETCH, Outlook, RowState, Scheduler, Start, trimmed,
};
use packhunt_search::schedule::{Prospects, step_cost};
use packhunt_search::solve::{Plan, Progress, solve};

/// The length of unit that every lease asks for.
const ASKED_MS: u64 = 8000;

fn demand(preferred_families: &[String]) -> Demand<'_> {
    Demand {
        work_ms: ASKED_MS,
        preferred_families,
        item_kinds: &ItemKind::NAMES,
    }
}

/// A unit's budget in engine 1.
fn steps(assignment: &Assignment, asked_ms: u64) -> u64 {
    assignment.steps(asked_ms, step_cost(&assignment.instance))
}

/// A scheduler, and the rows that a coordinator would keep for it.
struct Campaign {
    scheduler: Scheduler,
    rows: BTreeMap<String, RowState>,
    random: Random,
}

impl Campaign {
    /// A campaign whose rows have had no work.
    fn new(ranges: &[&str]) -> Self {
        let mut campaign = Self {
            scheduler: Scheduler::default(),
            rows: BTreeMap::new(),
            random: Random::new(1),
        };

        for instance in ranges
            .iter()
            .flat_map(|range| Instance::parse_range(range).unwrap())
        {
            let row = RowState {
                instance,
                strategy: Strategy::Hop,
                priority: 1.0,
                prospects: Prospects::default(),
                best: None,
                outlook: Outlook::Unknown,
                is_unclaimable: false,
                work_ms: 0,
                recent_work_ms: 0,
                has_recent_new_record: false,
            };
            campaign
                .rows
                .insert(row.instance.name().to_owned(), row.clone());
            campaign.scheduler.update(row, true);
        }
        campaign
    }

    /// A campaign whose rows have all had a unit, and whose values rise with N.
    fn under_way(ranges: &[&str]) -> Self {
        let mut campaign = Self::new(ranges);
        for row in campaign.rows.values_mut() {
            row.prospects.lease();
            row.best = Some(row.instance.count() as f64);
            campaign.scheduler.update(row.clone(), false);
        }
        campaign
    }

    /// Changes a row, and tells the scheduler.
    fn edit(&mut self, name: &str, edit: impl Fn(&mut RowState)) {
        let row = self.rows.get_mut(name).unwrap();
        edit(row);
        self.scheduler.update(row.clone(), true);
    }

    fn lease_preferring(&mut self, families: &[String]) -> Option<Assignment> {
        let assignment = self.scheduler.draw(&mut self.random, demand(families))?;
        self.edit(assignment.instance.name(), |row| row.prospects.lease());
        Some(assignment)
    }

    fn lease(&mut self) -> Assignment {
        self.lease_preferring(&[]).unwrap()
    }

    /// How many of the next `count` units go to each key, which is an instance's name or its family.
    fn shares(&mut self, count: usize, key: fn(&Instance) -> &str) -> BTreeMap<String, usize> {
        let mut shares = BTreeMap::new();
        for _ in 0..count {
            let assignment = self.lease();
            let key = key(&assignment.instance).to_owned();
            *shares.entry(key).or_default() += 1;
        }
        shares
    }
}

fn instance(name: &str) -> Instance {
    name.parse().unwrap()
}

#[test]
fn every_row_gets_a_fresh_unit_before_any_gets_many_though_every_unit_gains() {
    let mut campaign = Campaign::new(&[
        "spheres-in-cube-101..160",
        "circles-in-square-2..4",
        "cubes-in-cube-9",
    ]);
    let mut first_of_spheres = Vec::new();

    for round in 0.. {
        let assignment = campaign.lease();
        let name = assignment.instance.name();
        if campaign.rows[name].prospects.units == 1 {
            assert_eq!(assignment.start, Start::Fresh);
            first_of_spheres.extend(name.strip_prefix("spheres-in-cube-").map(str::to_owned));
        }
        campaign.edit(name, |row| {
            row.best = Some(row.instance.count() as f64 - 0.001 * f64::from(round))
        });

        let units = || campaign.rows.values().map(|row| row.prospects.units);
        if units().min() > Some(0) {
            assert!(units().max() <= Some(4), "{round}");
            // At most every other unit is a follow-up.
            assert!(round < 2 * 64, "{round}");
            break;
        }
    }

    let largest_first: Vec<String> = (101..=160).rev().map(|count| count.to_string()).collect();
    assert_eq!(first_of_spheres, largest_first);
}

#[test]
fn a_first_unit_is_long_enough_and_later_ones_grow_to_what_is_asked() {
    let first = Campaign::new(&["spheres-in-cube-300"]).lease();
    assert!((299_000..=300_000).contains(&steps(&first, ASKED_MS)));
    assert_eq!(steps(&first, 1000), steps(&first, ASKED_MS));
    assert_eq!(
        steps(&first, 10),
        MAX_STRETCH * 10_000_000 / step_cost(&first.instance)
    );

    let mut old = Campaign::under_way(&["spheres-in-cube-300"]);
    old.edit("spheres-in-cube-300", |row| row.work_ms = 100_000_000);
    assert_eq!(
        steps(&old.lease(), 180_000),
        180_000_000_000 / step_cost(&first.instance)
    );
}

#[test]
fn a_new_best_goes_to_both_neighbours_at_once() {
    let mut campaign = Campaign::under_way(&["spheres-in-cube-101..120", "cubes-in-cube-2..30"]);
    campaign.edit("spheres-in-cube-110", |row| row.best = Some(109.5));

    for count in [111, 109] {
        let assignment = campaign.lease();
        assert_eq!(assignment.instance.count(), count);
        assert_eq!(
            assignment.start,
            Start::Best(instance("spheres-in-cube-110"))
        );
    }
}

#[test]
fn turns_start_fresh_from_the_row_itself_and_from_up_to_four_items_away() {
    let mut campaign = Campaign::under_way(&["spheres-in-cube-101..120"]);

    // The source's count less the row's own; `None` for a start that is not a whole packing.
    let mut distances: BTreeMap<Option<i64>, usize> = BTreeMap::new();
    for assignment in (0..2000).map(|_| campaign.lease()) {
        let distance = match &assignment.start {
            Start::Best(other) => Some(other.count() as i64 - assignment.instance.count() as i64),
            Start::Elite(_) => Some(0),
            Start::Fresh | Start::Trimmed(_) => None,
        };
        *distances.entry(distance).or_default() += 1;
    }

    let seen: Vec<Option<i64>> = distances.keys().copied().collect();
    let expected: Vec<Option<i64>> = [None].into_iter().chain((-4..=4).map(Some)).collect();
    assert_eq!(seen, expected);
    assert!((500..800).contains(&distances[&None]), "{distances:?}");
    assert!(
        distances[&Some(1)] > 2 * distances[&Some(4)],
        "{distances:?}"
    );
}

#[test]
fn no_row_stays_behind_a_larger_one_however_far_away() {
    let mut campaign = Campaign::under_way(&["spheres-in-cube-101..160"]);
    campaign.edit("spheres-in-cube-160", |row| row.best = Some(110.5));

    for _ in 0..120 {
        let assignment = campaign.lease();
        if let Start::Trimmed(larger) = &assignment.start {
            let value = campaign.rows[larger.name()].best;
            campaign.edit(assignment.instance.name(), |row| row.best = value);
        }
    }
    assert!(campaign.rows.values().all(|row| row.best <= Some(110.5)));
}

/// Some proven packing of an instance, from a short search.
fn packing_of(name: &str) -> Packing {
    let plan = Plan {
        instance: instance(name),
        strategy: Strategy::default(),
        seed: 1,
        threads: 1,
        deadline: None,
        steps: Some(2000),
        target: None,
        from: None,
    };
    solve(&plan, &Progress::default()).unwrap().unwrap()
}

#[test]
fn a_trimmed_packing_is_feasible_and_no_worse_than_the_policy_expects() {
    for family in [
        "circles-in-square",
        "pentagons-in-circle",
        "radii-in-square",
        "ovals3-in-square",
    ] {
        let larger = packing_of(&format!("{family}-5"));
        let target = instance(&format!("{family}-3"));
        let smaller = trimmed(&larger, &target, &mut Random::new(1)).unwrap();

        assert!(
            packhunt_verifier::verify(&smaller).is_feasible(),
            "{family}"
        );
        if family.starts_with("radii") {
            assert!(smaller.value().to_f64() >= larger.value().to_f64() * 3.0 / 5.0);
        } else {
            assert_eq!(smaller.value(), larger.value());
        }
    }
}

#[test]
fn a_family_that_yields_gets_more_and_the_other_does_not_starve() {
    let mut campaign =
        Campaign::under_way(&["squares-in-circle-11..20", "squares-in-hexagon-11..20"]);
    for name in campaign.rows.keys().cloned().collect::<Vec<_>>() {
        campaign.edit(&name, |row| {
            row.recent_work_ms = 3_600_000;
            row.has_recent_new_record = name.contains("circle");
        });
    }

    let shares = campaign.shares(200, Instance::family);
    let fruitful = shares["squares-in-circle"];
    let barren = shares["squares-in-hexagon"];
    assert!(barren >= 20, "{shares:?}");
    assert!(2 * barren < fruitful, "{shares:?}");
}

#[test]
fn rows_near_new_records_get_more_turns_and_the_others_do_not_starve() {
    let mut campaign = Campaign::under_way(&["squares-in-circle-11..40"]);
    for count in [37, 39] {
        campaign.edit(&format!("squares-in-circle-{count}"), |row| {
            row.has_recent_new_record = true
        });
    }

    let shares = campaign.shares(400, Instance::name);

    let between_them = shares["squares-in-circle-38"];
    let far_away = shares["squares-in-circle-20"];
    assert!(between_them > 2 * far_away, "{shares:?}");
    assert!(far_away >= 4, "{shares:?}");
}

/// Ten open rows that have all given new records, below three hundred larger rows of an old table.
fn campaign_beside_an_old_table() -> Campaign {
    let mut campaign = Campaign::new(&["circles-in-square-491..800"]);
    for count in 491..=800 {
        campaign.edit(&format!("circles-in-square-{count}"), |row| {
            row.is_unclaimable = count > 500;
            row.has_recent_new_record = count <= 500;
            row.recent_work_ms = 1000;
        });
    }
    campaign
}

#[test]
fn the_first_units_of_an_old_table_do_not_hold_up_the_open_rows() {
    let mut campaign = campaign_beside_an_old_table();

    let shares = campaign.shares(200, Instance::name);

    let units_of = |count: usize| shares.get(&format!("circles-in-square-{count}")).copied();
    assert!(
        (491..=500).all(|count| units_of(count) > Some(4)),
        "{shares:?}"
    );
    // The old rows go on with their first round meanwhile, the largest first.
    assert_eq!(units_of(800), Some(1));
    assert_eq!(units_of(790), Some(1));
    assert_eq!(units_of(501), None);
}

#[test]
fn a_few_old_rows_among_fruitful_ones_soon_have_their_first_units() {
    let mut campaign = Campaign::new(&["circles-in-square-451..470"]);
    for count in 451..=470 {
        campaign.edit(&format!("circles-in-square-{count}"), |row| {
            row.is_unclaimable = count <= 458;
            row.has_recent_new_record = count > 458;
            row.recent_work_ms = 1000;
        });
    }

    let shares = campaign.shares(30, Instance::name);

    assert_eq!(shares.len(), 20, "{shares:?}");
}

#[test]
fn a_best_of_an_old_row_is_still_tried_on_its_open_neighbour() {
    let mut campaign = Campaign::under_way(&["circles-in-square-499..501"]);
    campaign.edit("circles-in-square-501", |row| {
        row.is_unclaimable = true;
        row.best = Some(500.5);
    });

    let assignment = (0..2)
        .map(|_| campaign.lease())
        .find(|assignment| assignment.instance.count() <= 500)
        .unwrap();

    assert_eq!(assignment.instance.count(), 500);
    assert_eq!(
        assignment.start,
        Start::Best(instance("circles-in-square-501"))
    );
}

#[test]
fn rows_get_work_by_their_outlook_and_priority_and_a_solved_one_gets_none() {
    let mut campaign = Campaign::under_way(&["squares-in-circle-11..16"]);
    campaign.edit("squares-in-circle-11", |row| row.outlook = Outlook::Solved);
    campaign.edit("squares-in-circle-12", |row| {
        row.prospects.confirmations = 1000
    });
    campaign.edit("squares-in-circle-13", |row| row.outlook = Outlook::Tied);
    campaign.edit("squares-in-circle-14", |row| row.outlook = Outlook::Ahead);
    campaign.edit("squares-in-circle-15", |row| row.outlook = Outlook::Behind);
    campaign.edit("squares-in-circle-16", |row| row.priority = 8.0);

    let shares = campaign.shares(1000, Instance::name);
    assert!(!shares.contains_key("squares-in-circle-11"));
    assert_eq!(shares.len(), 5, "{shares:?}");
    assert!(shares.values().is_sorted(), "{shares:?}");

    for count in 12..=16 {
        campaign.edit(&format!("squares-in-circle-{count}"), |row| {
            row.priority = 0.0
        });
    }
    assert_eq!(campaign.lease_preferring(&[]), None);
}

#[test]
fn preferred_families_are_served_while_they_have_work() {
    let mut campaign = Campaign::new(&["cubes-in-cube-9", "spheres-in-cube-101..150"]);
    let preferred = ["no-such-family".to_owned(), "cubes-in-cube".to_owned()];
    for _ in 0..20 {
        let assignment = campaign.lease_preferring(&preferred).unwrap();
        assert_eq!(assignment.instance.family(), "cubes-in-cube");
    }

    campaign.edit("cubes-in-cube-9", |row| row.priority = 0.0);
    let assignment = campaign.lease_preferring(&preferred).unwrap();
    assert_eq!(assignment.instance.name(), "spheres-in-cube-150");
}

#[test]
fn a_first_unit_or_a_follow_up_that_was_not_leased_comes_again() {
    let mut untried = Campaign::new(&["spheres-in-cube-101..103"]);
    let mut improved = Campaign::under_way(&["spheres-in-cube-101..103"]);
    improved.edit("spheres-in-cube-102", |row| row.best = Some(101.5));

    for campaign in [&mut untried, &mut improved] {
        let drawn = campaign
            .scheduler
            .draw(&mut campaign.random, demand(&[]))
            .unwrap();
        campaign.scheduler.put_back(&drawn);
        assert_eq!(campaign.lease(), drawn);
    }
}

#[test]
fn a_row_of_pbts_gets_only_long_units_from_fresh_seeds() {
    const NAME: &str = "circles-in-square-21";
    let mut campaign = Campaign::under_way(&["circles-in-square-20..22"]);
    campaign.edit(NAME, |row| row.strategy = Strategy::Pbts);
    // This best would be tried on the row, which it also overtakes.
    campaign.edit("circles-in-square-22", |row| row.best = Some(1.0));

    let (of_pbts, others): (Vec<_>, Vec<_>) = (0..300)
        .map(|_| campaign.lease())
        .partition(|assignment| assignment.instance.name() == NAME);

    assert!(!of_pbts.is_empty());
    for assignment in of_pbts {
        assert_eq!(assignment.strategy, Strategy::Pbts);
        assert_eq!(assignment.start, Start::Fresh);
        assert!(steps(&assignment, ASKED_MS) > 2_000_000);
    }
    assert!(others.iter().all(|other| other.strategy == Strategy::Hop));
    assert!(others.iter().any(|other| other.start != Start::Fresh));
}
