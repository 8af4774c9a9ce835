//! What a volunteer is told, and what the operator and onlookers see of them.

use packhunt_bench::rig::Process;

use crate::support::{
    ManualClient, Postgres, SHORT_UNITS, Sandbox, Server, assert_contains, assert_lacks, key_of,
    one_in_square, table_of, terminate, until,
};

#[test]
fn a_key_at_its_limit_of_leases_is_told_so() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve("circles-in-heptagon-7 --most-leases 1");
    ManualClient::join(&server.url, "ada").lease().unwrap();
    sandbox.write("shared.key", &format!("packhunt-key/1 {}\n", key_of("ada")));

    let flags = "--key-file shared.key --state other --on-battery";
    let _client = sandbox.spawn(&format!("work {} {flags}", server.url), "other.log");

    sandbox.wait_for_log("other.log", "holds its limit of 1 units");
}

#[test]
fn a_client_says_at_its_end_if_it_was_never_answered() {
    const NEVER_ANSWERED: &str = "the coordinator never answered";
    let sandbox = Sandbox::new();

    let unanswered = sandbox.ok("work http://127.0.0.1:1 --state ada --time 100ms");
    assert_contains(&unanswered, NEVER_ANSWERED);

    let server = sandbox.serve("circles-in-heptagon-7");
    let mut work = sandbox.command(&format!("work {} --state bob {SHORT_UNITS}", server.url));
    work.stdout(sandbox.log("bob.out"));
    work.stderr(sandbox.log("bob.log"));
    let mut client = Process(work.spawn().unwrap());
    sandbox.wait_for_log("bob.log", "working as");
    assert!(terminate(&mut client));

    let answered = sandbox.read("bob.out");
    assert_contains(&answered, "steps in all");
    assert_lacks(&answered, NEVER_ANSWERED);
}

#[test]
fn the_operators_log_names_a_volunteer_only_when_they_first_join() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve("circles-in-heptagon-7");

    ManualClient::join(&server.url, "ada");
    ManualClient::join(&server.url, "ada");

    let log = sandbox.read("serve.log");
    let joins: Vec<&str> = log.lines().filter(|line| line.contains("joined")).collect();
    assert_eq!(joins.len(), 1, "{log}");
    assert_contains(joins[0], "ada");
}

#[test]
fn the_operator_sees_rows_in_order_and_a_log_of_a_block_and_of_the_stop() {
    let sandbox = Sandbox::new();
    let mut server = sandbox.serve("circles-in-heptagon-9..10");
    ManualClient::join(&server.url, "ada");

    let status = sandbox.ok(&server.args("admin status"));
    assert_contains(status.lines().next().unwrap(), "circles-in-heptagon-9");

    sandbox.ok(&server.args("admin block ada"));
    assert!(terminate(server.process()));

    let log = sandbox.read("serve.log");
    assert_contains(&log, "now blocked, by hand");
    assert_contains(&log, "the coordinator has stopped");
}

#[test]
fn a_volunteers_story_on_sled() {
    a_volunteer_is_seen_at_work_hears_of_a_record_and_takes_a_new_name("");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_volunteers_story_on_postgres() {
    let database = Postgres::start();
    a_volunteer_is_seen_at_work_hears_of_a_record_and_takes_a_new_name(&database.flag());
}

fn a_volunteer_is_seen_at_work_hears_of_a_record_and_takes_a_new_name(store: &str) {
    let sandbox = Sandbox::new();
    let easily_beaten = "circles-in-heptagon-7,9,9,A table,2999,open";
    sandbox.write("t.csv", &table_of(&[easily_beaten]));
    let server = sandbox.serve(&format!(
        "circles-in-heptagon-7 cubes-in-cube-9..14 --tables t.csv --lease-time 30s {store}"
    ));

    ada_works_until_she_has_a_record_and_credit(&sandbox, &server);
    assert_only_her_preferred_family_got_work(&sandbox, &server);

    ada_renames_herself_lovelace(&sandbox, &server);
    assert_her_page_and_the_leaderboard_say_lovelace(&sandbox, &server);

    sandbox.audit(&server);
}

fn ada_works_until_she_has_a_record_and_credit(sandbox: &Sandbox, server: &Server) {
    let flags = format!("--name ada --state ada {SHORT_UNITS} --prefer circles-in-heptagon");
    let mut client = sandbox.spawn(&format!("work {} {flags}", server.url), "ada.log");

    sandbox.wait_for_log("ada.log", "NEW RECORD");
    until("her machine is listed", || {
        let machines = sandbox.json(&server.args("admin machines"));
        machines.first().is_some_and(|machine| {
            machine["volunteer"] == "ada" && machine["version"] == env!("CARGO_PKG_VERSION")
        })
    });
    until("she has credit", || {
        sandbox.volunteer(server, "ada")["work_ms"].as_u64() > Some(0)
    });

    assert!(terminate(&mut client));
}

fn assert_only_her_preferred_family_got_work(sandbox: &Sandbox, server: &Server) {
    let families = sandbox.json(&server.args("admin families"));
    let circles = &families[0];
    let cubes = &families[1];

    assert_eq!(circles["recent_new_records"], 1, "{circles}");
    assert!(circles["work_ms"].as_u64() > Some(0), "{circles}");
    assert_eq!(cubes["work_ms"], 0);
}

fn ada_renames_herself_lovelace(sandbox: &Sandbox, server: &Server) {
    ManualClient::join(&server.url, "bob");
    sandbox.fails(&server.args("rename BOB --state ada"), 2, "is taken");
    sandbox.fails(
        &server.args("rename Eve --state nobody"),
        2,
        "there is no key",
    );

    // The server and the key are those of her config file, as they are for `work`.
    let config = format!("server = \"{}\"\nstate = \"ada\"\n", server.url);
    sandbox.write("ada.toml", &config);
    sandbox.ok("rename Lovelace --config ada.toml");

    // Her old name stays hers.
    sandbox.write("one.json", &one_in_square(2).to_file());
    let as_ada = server.args("submit one.json --name ada --state thief");
    sandbox.fails(&as_ada, 2, "is taken");
}

fn assert_her_page_and_the_leaderboard_say_lovelace(sandbox: &Sandbox, server: &Server) {
    let log = sandbox.read("ada.log");
    let lead = format!("your page is {}", server.url);
    let (_, old_page) = log.lines().find_map(|line| line.split_once(&lead)).unwrap();
    until("her old page has her new name", || {
        server.page(old_page).contains("<h1>Lovelace</h1>")
    });

    let leader = &server.api("volunteers")["items"][0];
    assert_eq!(leader["name"], "Lovelace");
    assert_eq!(leader["new_records"], 1);
    assert_eq!(leader["last_day"]["new_records"], 1);
    assert_eq!(leader["last_week"]["work_ms"], leader["work_ms"]);
}
