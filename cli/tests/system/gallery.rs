//! The records in this repository, and the command that keeps them.

use std::fs;
use std::path::Path;

use packhunt_draw::gallery::{Gallery, INDEX};
use packhunt_model::{Decimal, Packing};

use crate::support::{Hand, Sandbox, lone};

fn records() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../records"))
}

#[test]
fn every_committed_record_is_proven_beats_its_table_and_is_indexed() {
    let gallery = Gallery::open(records()).unwrap();
    assert!(gallery.packings().count() >= 150);
    assert!(gallery.index() == fs::read_to_string(records().join(INDEX)).unwrap(), "run `packhunt gallery records`");
    assert!(gallery.packings().all(|packing| records().join(format!("pictures/{}.svg", packing.instance())).is_file()));
}

#[test]
fn a_gallery_takes_only_what_is_proven_and_better() {
    let (sandbox, gallery) = (Sandbox::new(), Gallery::open(records()).unwrap());
    let best = gallery.packings().find(|packing| packing.instance().name().starts_with("pentagons")).unwrap();
    let resized = |by: &str| {
        let size = &best.container()[0] + &by.parse::<Decimal>().unwrap();
        Packing::new(best.instance().clone(), vec![size], best.items().to_vec()).unwrap()
    };
    let (server, file) =
        (sandbox.serve(&format!("{} circles-in-square-1", best.instance())), format!("g/{}.json", best.instance()));
    let (hand, add) = (Hand::join(&server.url, "finder"), format!("gallery g --server {}", server.url));
    hand.submit(&lone(2)).unwrap();
    hand.submit(&resized("1e-15")).unwrap();
    assert!(sandbox.ok(&add).starts_with("1 packings beat the dated tables, 1 of them new"));
    assert!(sandbox.read("g/README.md").contains(&format!("({}.json)", best.instance())));

    sandbox.write(&file, &best.to_file());
    assert!(sandbox.ok(&add).contains("0 of them new") && sandbox.read(&file) == best.to_file());
    sandbox.write("g/README.md", "my notes");
    sandbox.fails("gallery g", 2, "would be replaced");
    for (change, cause) in [("-1e-9", "infeasible"), ("1", "beats no published record")] {
        sandbox.write(&file, &resized(change).to_file());
        sandbox.fails("gallery g", 2, cause);
    }
}
