//! The records in this repository, and the commands that keep and export such a folder.

use std::fs;
use std::path::Path;

use packhunt_draw::gallery::{Gallery, INDEX};

use crate::support::{
    ManualClient, Sandbox, assert_contains, assert_starts_with, one_in_square, one_in_strip,
    table_of,
};

#[test]
fn every_committed_packing_is_a_proven_new_record_and_is_indexed() {
    let records = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../records"));
    let read = |name: &str| fs::read_to_string(records.join(name)).unwrap();

    let gallery = Gallery::open(records).unwrap();

    let count = gallery.packings().count();
    assert!(count > 0);
    assert_eq!(gallery.overtaken().count(), 0);
    assert!(
        gallery.index() == read(INDEX),
        "run `packhunt gallery records`"
    );
    assert_contains(&read("../README.md"), &format!("[{count} new records]"));

    let picture_page = read("gallery.md");
    for packing in gallery.packings() {
        let instance = packing.instance();
        let dates = read(&format!("{}/found.list", instance.family()));
        let line_end = format!(" {}\n", packing.value());
        assert!(dates.contains(&line_end), "{instance} has no date");

        let picture = format!("pictures/{instance}.svg");
        let is_shown = picture_page.contains(&picture);
        assert_eq!(records.join(&picture).is_file(), is_shown, "{picture}");
    }
}

#[test]
fn a_gallery_is_sorted_by_family_with_its_dates_and_then_stays_so() {
    let sandbox = Sandbox::new();
    let rows = ["circles-in-strip2-1", "circles-in-square-1"]
        .map(|name| format!("{name},4,4,A table,2999,open"));
    sandbox.write("t.csv", &table_of(&rows));
    sandbox.create_folder("g");
    sandbox.write(GALLERY_FILE, &one_in_strip(3).to_file());
    sandbox.write("g/circles-in-square-1.json", &one_in_square(2).to_file());
    sandbox.write(
        "g/found.list",
        "circles-in-strip2-1 2001-02-03 3\ncircles-in-square-1 2001-04-05 2\n",
    );

    for flags in ["--by-family", ""] {
        let report = sandbox.ok(&format!("gallery g --tables t.csv {flags}"));
        assert_starts_with(&report, "new records: 2,");
    }

    let index = sandbox.read("g/README.md");
    assert_contains(&index, "(circles-in-strip2/circles-in-strip2-1.json)");
    assert_contains(&index, "| 2001-02-03 |");
    assert_contains(&index, "| 1 | 100.0000% at N = 1 |");
    let exported = sandbox.ok("export g --tables t.csv --author Ada --out sent");
    assert_starts_with(&exported, "new records exported: 2");

    // A second packing of an instance is neither overlooked nor allowed to replace the first.
    sandbox.write(GALLERY_FILE, &one_in_strip("3.5").to_file());
    sandbox.fails("gallery g", 2, "should be named circles-in-strip2/");
    sandbox.fails("gallery g --by-family", 2, "remove one of the two");
    assert!(sandbox.path(GALLERY_FILE).exists());
}

#[test]
fn a_gallery_warns_of_a_folder_that_is_not_there() {
    let sandbox = Sandbox::new();

    assert_contains(&sandbox.run("gallery g").err, "there is no folder g");
    assert_eq!(sandbox.run("gallery g").err, "");
}

/// The one packing of the gallery `g`.
const GALLERY_FILE: &str = "g/circles-in-strip2-1.json";

#[test]
fn a_gallery_takes_only_new_records_keeps_their_dates_and_reports_what_is_overtaken() {
    let sandbox = Sandbox::new();
    let row = "circles-in-strip2-1,4,4,A <b>table</b> | of ours,2999,open";
    sandbox.write("t.csv", &table_of(&[row]));
    let server = sandbox.serve("circles-in-strip2-1 circles-in-square-1 --tables t.csv");
    let finder = ManualClient::join(&server.url, "finder");
    finder.submit(&one_in_square(2)).unwrap();
    finder.submit(&one_in_strip(3)).unwrap();
    let update = server.args("gallery g");

    let report = sandbox.ok(&update);
    assert_starts_with(
        &report,
        "new records: 1, of which just added: 1; overtaken: 0",
    );
    assert_contains(
        &sandbox.read("g/README.md"),
        r"A \<b\>table\</b\> \| of ours",
    );

    a_better_packing_and_its_date_stay(&sandbox, &update);
    an_overtaken_packing_is_reported_and_stays(&sandbox);

    sandbox.write("g/README.md", "my notes");
    sandbox.fails("gallery g", 2, "would be replaced");
    sandbox.write(GALLERY_FILE, &one_in_strip("1.9").to_file());
    sandbox.fails("gallery g", 2, "infeasible");
}

fn a_better_packing_and_its_date_stay(sandbox: &Sandbox, update: &str) {
    let better = one_in_strip("2.5").to_file();
    sandbox.write(GALLERY_FILE, &better);
    sandbox.write("g/found.list", "circles-in-strip2-1 2001-02-03 2.5\n");

    let report = sandbox.ok(update);

    assert_contains(&report, "just added: 0");
    assert_eq!(sandbox.read(GALLERY_FILE), better);
    assert_contains(&sandbox.read("g/README.md"), "| 2001-02-03 |");
}

fn an_overtaken_packing_is_reported_and_stays(sandbox: &Sandbox) {
    let row = "circles-in-strip2-1,2,2,A table,3000,open";
    sandbox.write("newer.csv", &table_of(&[row]));

    let report = sandbox.ok("gallery g --tables newer.csv");

    assert_starts_with(&report, "circles-in-strip2-1.json is overtaken");
    assert_contains(&report, "overtaken: 1");
    assert!(sandbox.path(GALLERY_FILE).exists());
    assert_contains(&sandbox.read("g/found.list"), "2001-02-03");
}

#[test]
fn export_writes_each_new_record_as_its_keeper_takes_it() {
    let sandbox = Sandbox::new();
    let beaten = [
        "spheres-in-cube-2",
        "squares-in-triangle-2",
        "pentagons-in-square-2",
        "cubes-in-sphere-2",
    ];
    let rows = beaten.map(|name| format!("{name},9,9,A table (=Holder),2999,open"));
    sandbox.write("t.csv", &table_of(&rows));

    let instances = [&beaten[..], &["circles-in-square-2"]].concat();
    sandbox.create_folder("found");
    for name in &instances {
        sandbox.ok(&format!(
            "solve {name} --steps 3000 --out found/{name}.json"
        ));
    }
    let server = sandbox.serve(&format!("{} --tables t.csv", instances.join(" ")));
    sandbox.ok(&server.args("submit found --name Ada --state ada"));

    assert_exports_four_records(&sandbox, "found --tables t.csv --author Ada", "a");
    assert_exports_four_records(&sandbox, &server.url, "b");

    sandbox.fails(
        "export found --tables t.csv --out a",
        2,
        "not an empty folder",
    );
    let by_built_in_tables = sandbox.ok("export found --out c");
    assert_eq!(by_built_in_tables, "there is no new record to export\n");
}

fn assert_exports_four_records(sandbox: &Sandbox, source: &str, out: &str) {
    let report = sandbox.ok(&format!("export {source} --out {out}"));
    assert_starts_with(&report, "new records exported: 4");
    let read = |name: &str| sandbox.read(&format!("{out}/{name}"));

    assert_eq!(read("packomania/scu2.pck").lines().nth(1), Some("Ada"));
    sandbox.ok(&format!("verify {out}/packomania/scu2.pck {out}/packings"));

    assert!(read("friedman/squintri/ts2.gif").starts_with("GIF89a"));
    assert!(read("friedman/peninsqu/2.png").contains("PNG"));
    assert_starts_with(
        &read("friedman/squintri/values.txt"),
        "n = 2: 3.15470+, found by Ada",
    );
    assert_starts_with(&read("other/cubes-in-sphere-2.svg"), "<svg");

    let summary = read("summary.csv");
    assert_eq!(summary.lines().count(), 5);
    assert_contains(
        &summary,
        r#""spheres-in-cube-2",9,"'=Holder","A table",2999,"#,
    );
}
