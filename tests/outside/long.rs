//! Checkpoints, shards, merges and estimates.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use tempfile::TempDir;

use crate::{PROGRAM, Run, column, run};

/// A folder to run the program in.
pub struct Place(TempDir);

impl Place {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(PROGRAM, arguments).output().unwrap().into()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn ledger(&self, folder: &str) -> String {
        fs::read_to_string(self.path(folder).join("ledger")).unwrap_or_default()
    }

    /// Starts a command, and returns when its ledger has more than so many lines.
    pub fn start(&self, mut command: Command, folder: &str, lines: usize) -> Child {
        let mut child =
            command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while self.ledger(folder).lines().count() <= lines
            && child.try_wait().unwrap().is_none()
        {
            sleep(Duration::from_millis(2));
        }
        child
    }
}

pub fn whole_lines(ledger: &str) -> &str {
    &ledger[..ledger.rfind('\n').map_or(0, |end| end + 1)]
}

const JOBS: [&str; 8] = [
    "posets 11",
    "sets",
    "sets --group game --max-size 5",
    "caps PG(2,9) --engine orderly",
    "subsets --group ring.group",
    "distances edges --depth 5 --coset-letters 5",
    "distances cube --depth 5 --metric qtm",
    "distances ring.group --depth 9",
];

const RING: &str = "(1,2,3,4,5,6,7,8,9,10,11)\n(3,7,11,8)(4,10,5,6)\n";

/// Returns the ledger of the whole job.
#[track_caller]
fn assert_shards_add_up(job: &str) -> String {
    let place = Place::new();
    place.write("ring.group", RING);
    place.write("triangle", "{1,2} {1,3} {2,3}");
    let expected = place.run(&format!("{job} --format csv")).output();
    for _ in 0..2 {
        assert_eq!(
            place.run(&format!("{job} --format csv --checkpoint all")).output(),
            expected
        );
    }
    for shard in 1..=3 {
        let flags = format!("--shard {shard}/3 --checkpoint {shard} --threads {shard}");
        let share = place.run(&format!("{job} {flags}"));
        assert!(!share.err.contains("counting the empty set"), "{}", share.err);
        assert_eq!(share.output(), "");
    }
    fs::remove_file(place.path("ring.group")).unwrap();
    fs::remove_file(place.path("triangle")).unwrap();
    assert_eq!(place.run("merge 3 1 2 --format csv").output(), expected, "{job}");
    assert_eq!(place.run("merge all --format csv").output(), expected);
    place.run("merge 2 3").fails(1, "from shard 1 of 3");
    place.run("merge 1 2 3 all").fails(1, "unit 0 is in 1 and all");
    place.ledger("all")
}

#[test]
fn shards_add_up_to_the_plain_answer() {
    for job in JOBS {
        assert_shards_add_up(job);
    }
}

#[test]
fn shards_of_subsets_add_up_under_every_engine() {
    for (flags, stage) in [
        ("symmetric:14 --on 2", "cycle types|3|"),
        ("cyclic:12", "cycle types|1|"),
        ("ring.group --engine polya", "cycle types|"),
        ("ring.group --on 2", "cycle types|"),
        ("ring.group --on 2 --forbid triangle --max-size 4", "beyond size 3|"),
        ("symmetric:7 --on 2 --forbid triangle", "beyond size 7|20|"),
        ("symmetric:6 --on 2 --engine orderly", "beyond size 9|21|"),
        ("matrix:3x4 --engine fast", "beyond size 7|"),
    ] {
        let ledger = assert_shards_add_up(&format!("subsets --group {flags}"));
        assert!(ledger.lines().skip(2).all(|unit| unit.starts_with(stage)), "{ledger}");
    }
}

#[test]
fn subsets_in_version_1_have_the_orderly_units() {
    let place = Place::new();
    let job = "subsets --group bracelet.group";
    place.write("bracelet.group", "(1,2,3,4,5,6,7,8)\n(2,8)(3,7)(4,6)\n");
    place.write("old/ledger", include_str!("../ledgers/version-1/subsets-1/ledger"));
    place.write("other/ledger", "enumerata ledger 1\n");
    place.run(&format!("{job} --shard 2/2 --checkpoint other")).output();
    assert!(place.ledger("other").contains("beyond size 5|5|70b577fb|"));
    assert_eq!(place.run("merge old other").output(), place.run(job).output());
    place.run(&format!("{job} --shard 2/2 --checkpoint new")).output();
    place.run("merge old new").fails(1, "has units of version 2");
}

#[test]
fn subsets_of_another_name_action_or_engine_are_another_job() {
    let place = Place::new();
    place.run("subsets --group cyclic:6 --checkpoint run").output();
    for flags in ["dihedral:6", "cyclic:6 --on 2", "cyclic:6 --engine fast"] {
        let other = place.run(&format!("subsets --group {flags} --checkpoint run"));
        other.fails(1, "another job");
    }
}

#[test]
fn shards_of_two_versions_are_not_mixed() {
    let place = Place::new();
    let job = "distances cube --depth 5";
    place.write("old/ledger", "enumerata ledger 1");
    place.run(&format!("{job} --shard 1/2 --checkpoint old")).output();
    assert!(place.ledger("old").contains("cosets to distance 5|"));
    place.run("merge old").fails(1, "with the one line 'enumerata ledger 1'");
    place.run(&format!("{job} --shard 2/2 --checkpoint new")).output();
    place.run("merge old new").fails(1, "has units of version 2");
    place.write("other/ledger", "enumerata ledger 1\n");
    place.run(&format!("{job} --shard 2/2 --checkpoint other")).output();
    assert_eq!(place.run("merge old other").output(), run(job).output());
}

/// A chapter may show only commands that write nothing, so the rest of its story is told here.
#[test]
fn the_ledgers_and_notes_in_the_book_are_real() {
    let chapters = Path::new(env!("CARGO_MANIFEST_DIR")).join("../book/program/long");
    let story = fs::read_to_string(chapters.join("overview.md")).unwrap();
    let place = Place::new();
    let first = "posets 5 --shard 1/2 --checkpoint first --threads 1";
    let second = "posets 5 --shard 2/2 --checkpoint second --threads 1";
    place.run("posets 4 --shard 2/2 --checkpoint other --threads 1").output();
    place.run(first).output();
    let whole = place.ledger("first");
    let killed = &whole[..whole.find("|222|").unwrap() + 3];
    place.write("killed/ledger", killed);
    place.write("first/ledger", killed);
    for job in [first, second] {
        let shown = format!("$ enumerata {job}\n{}```", place.run(job).err);
        assert!(story.contains(&shown), "{shown}");
    }
    for chapter in ["overview.in", "job.in", "ledger.in", "merge.in"] {
        for folder in chapters.join(chapter).read_dir().unwrap().flatten() {
            let shown = fs::read_to_string(folder.path().join("ledger")).unwrap();
            assert_eq!(shown, place.ledger(folder.file_name().to_str().unwrap()));
        }
    }
}

#[test]
fn memory_does_not_change_the_units() {
    let place = Place::new();
    let job = "distances cube --depth 7";
    place
        .run(&format!("{job} --shard 1/2 --checkpoint a --memory 30M --threads 1"))
        .output();
    place.run(&format!("{job} --shard 2/2 --checkpoint b")).output();
    assert!(place.run("merge a b --format bfile").output().ends_with("7 100803036\n"));
    // With room to spare this whole group could be stored, and there would be no units at all.
    let job = "distances pancake:6 --depth 10";
    assert_eq!(place.run(&format!("{job} --checkpoint c")).output(), run(job).output());
    assert!(place.ledger("c").contains("stems|"));
}

#[test]
fn a_ledger_cut_at_any_byte_is_resumed() {
    let place = Place::new();
    let job = "posets 3 --threads 1 --checkpoint run";
    let expected = place.run(job).output();
    let ledger = place.ledger("run");
    for end in 0..ledger.len() {
        place.write("run/ledger", &ledger[..end]);
        assert_eq!(place.run(job).output(), expected);
        assert_eq!(place.ledger("run").trim_end(), ledger.trim_end(), "cut at {end}");
    }
}

#[test]
fn killing_a_run_loses_no_unit() {
    let place = Place::new();
    let job = "posets 14 --checkpoint run";
    let mut before = String::new();
    for signal in ["KILL", "INT", "KILL", "TERM", "KILL"] {
        let lines = before.lines().count() + 400;
        let mut child = place.start(place.command(PROGRAM, job), "run", lines);
        let kill = format!("kill -{signal} {}", child.id());
        Command::new("sh").args(["-c", &kill]).output().unwrap();
        child.wait().unwrap();
        assert!(place.ledger("run").starts_with(whole_lines(&before)));
        before = place.ledger("run");
    }
    assert_eq!(place.run(job).output(), run("posets 14").output());
    assert!(place.ledger("run").starts_with(whole_lines(&before)));
}

/// A limit on the size of files stands in for a full disk: a write succeeds in part, and fails.
#[test]
fn a_full_disk_stops_the_count_and_loses_nothing() {
    let place = Place::new();
    let job = "posets 12 --quiet --checkpoint run";
    let mut shell = place.command("sh", "-c");
    shell.arg(format!("trap '' XFSZ; ulimit -f 8; exec \"$0\" {job}")).arg(PROGRAM);
    let stopped = Run::from(shell.output().unwrap());
    assert!(
        stopped.code == 1 && stopped.err.contains("run: cannot be written"),
        "{}",
        stopped.err
    );
    let before = place.ledger("run");
    let expected = run("posets 12").output();
    assert!(expected.starts_with(&stopped.out) && expected != stopped.out);
    assert_eq!(place.run(job).output(), expected);
    assert!(place.ledger("run").starts_with(whole_lines(&before)));
}

#[test]
fn the_folder_of_another_job_is_refused_and_left_alone() {
    let place = Place::new();
    place.write("a.group", RING);
    place.write("b.group", RING.replace('\n', "\r\n"));
    let expected =
        place.run("subsets --group a.group --max-size 6 --checkpoint run").output();
    let ledger = place.ledger("run");
    let again = "subsets --checkpoint run --threads 1 --max-size=6 --group b.group";
    assert_eq!(place.run(again).output(), expected);
    place
        .run("posets 5 --checkpoint run")
        .fails(1, "another job: enumerata subsets --group a.group");
    place.run("subsets --group a.group --checkpoint run").fails(1, "another job");
    place.run(&format!("{again} --shard 1/2")).fails(1, "another shard, 1/1");
    place.write("a.group", "(1,2)");
    place
        .run("subsets --group a.group --max-size 6 --checkpoint run")
        .fails(1, "other text in a.group");
    place.run("posets 5 --checkpoint other").output();
    place.run("merge other run").fails(1, "run: belongs to another job");
    assert_eq!(place.ledger("run"), ledger);
    place.run("posets 5 --checkpoint .").fails(1, "needs an empty folder");
    place.run("posets 5 --checkpoint a.group").fails(1, "a.group: ");
    place.run("merge nowhere").fails(1, "nowhere: ");
    assert!(!place.path("ledger").exists() && !place.path("nowhere").exists());
}

#[test]
fn a_folder_in_use_is_refused() {
    let place = Place::new();
    let mut child =
        place.start(place.command(PROGRAM, "posets 18 --checkpoint run"), "run", 2);
    let attempts = [place.run("posets 18 --checkpoint run"), place.run("merge run")];
    child.kill().unwrap();
    child.wait().unwrap();
    for attempt in attempts {
        attempt.fails(1, "run: is in use");
    }
}

#[test]
fn damage_is_named_and_left_alone() {
    let place = Place::new();
    let job = "posets 6 --checkpoint run";
    let expected = place.run(job).output();
    let ledger = place.ledger("run");
    let lines: Vec<&str> = ledger.lines().collect();
    place.run("posets 7 --checkpoint other").output();
    let foreign = place.ledger("other").lines().last().unwrap().to_owned();
    for (damaged, message) in [
        (ledger.replace("|0|2|", "|0|3|"), "this record is damaged"),
        (
            ledger.replace("\"6\"", "\"7\""),
            "ledger:2: the description of the job is damaged",
        ),
        (
            ledger.replace("ledger 2", "ledger 3"),
            "ledger:1: this version of the format",
        ),
        (format!("{ledger}{}\n", lines[3]), "repeats"),
        (format!("{ledger}{foreign}\n"), "this record is damaged"),
        ("my notes".to_owned(), "ledger:1: this is not a ledger"),
    ] {
        place.write("run/ledger", &damaged);
        place.run(job).fails(1, message);
        place.run("merge run").fails(1, message);
        assert_eq!(place.ledger("run"), damaged);
    }
    // As the message says, a line can be deleted, even with an editor that changes the rest.
    place.write(
        "run/ledger",
        format!("\u{feff}{}", [&lines[..4], &lines[5..]].concat().join(" \r\n")),
    );
    place.run("merge run").fails(1, "missing unit");
    assert_eq!(place.run(job).output(), expected);
    assert_eq!(place.run("merge run").output(), expected);
}

#[test]
fn units_from_a_changed_engine_are_not_trusted() {
    let place = Place::new();
    let job = "posets 0 --checkpoint run";
    place.run(job).output();
    let ledger = place.ledger("run");
    let [heading, line, _] = ledger.lines().collect::<Vec<_>>()[..] else {
        panic!("{ledger}")
    };
    let record = "posets 0+0|1|00000000|0|5";
    let checksum =
        crc32fast::hash(format!("{}{record}", &line[..line.len() - 9]).as_bytes());
    let mut file = File::create(place.path("run/ledger")).unwrap();
    writeln!(file, "{heading}\n{line}\n{record}|{checksum:08x}").unwrap();
    place.run(job).fails(1, "divides posets 0+0 into other units");
}

/// These folders must never be made afresh: every later version has to read them.
#[test]
fn ledgers_of_version_1_are_merged_and_resumed() {
    let samples =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/ledgers/version-1");
    for (name, job) in [
        ("posets", "posets 8"),
        ("subsets", "subsets --group bracelet.group"),
        ("caps", "caps AG(3,3) --max-size 7"),
        ("edges", "distances edges --moves U,R --depth 4 --coset-letters 2"),
        ("pancakes", "distances pancake:5 --depth 4"),
        ("half-turns", "distances corners --moves U2,D2,R2,L2,F2,B2 --depth 9"),
        ("slices", "distances edge-permutations --moves U,R2,L2,D --depth 3"),
        ("coins", "distances coins.group --depth 5"),
    ] {
        let place = Place::new();
        let sample = |shard| {
            fs::read_to_string(samples.join(format!("{name}-{shard}/ledger"))).unwrap()
        };
        place.write("bracelet.group", "(1,2,3,4,5,6,7,8)\n(2,8)(3,7)(4,6)\n");
        place.write("coins.group", "(1,4)(2,3)\n(3,6)(4,5)\n(3,4)\n");
        place.write("1/ledger", sample(1));
        place.write("2/ledger", sample(2));
        let expected = place.run(job).output();
        assert_eq!(place.run("merge 1 2").output(), expected, "{name}");
        place.write("2/ledger", &sample(2)[..sample(2).len() - 12]);
        place.run("merge 1 2").fails(1, "missing unit");
        place.run(&format!("{job} --shard 2/2 --checkpoint 2")).output();
        let lines =
            |ledger: &str| BTreeSet::from_iter(ledger.lines().map(String::from));
        assert_eq!(lines(&place.ledger("2")), lines(&sample(2)), "{name}");
        let heading: String = sample(2).split_inclusive('\n').take(2).collect();
        place.write("2/ledger", heading);
        place.run(&format!("{job} --shard 2/2 --checkpoint 2")).output();
        assert_eq!(lines(&place.ledger("2")), lines(&sample(2)), "{name}");
    }
}

#[test]
fn shards_of_two_versions_are_merged_only_if_their_units_are_the_same() {
    let samples =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/ledgers/version-1");
    let edges = "distances edges --moves U,R --depth 4 --coset-letters 2";
    for (name, job) in [("edges", edges), ("pancakes", "distances pancake:5 --depth 4")]
    {
        let place = Place::new();
        let old = fs::read_to_string(samples.join(format!("{name}-1/ledger")));
        place.write("1/ledger", old.unwrap());
        place.run(&format!("{job} --shard 2/2 --checkpoint 2")).output();
        if job == edges {
            assert_eq!(place.run("merge 1 2").output(), place.run(job).output());
        } else {
            place.run("merge 1 2").fails(1, "has units of version 2, and 1 has");
        }
    }
}

#[test]
fn what_cannot_be_divided_says_so() {
    let place = Place::new();
    place.write(
        "bandaged.tws",
        "Set A 3 1\nSolved\nEnd\nMove M\nA\n2 3 1\nEnd\nIllegal A 1 2\n",
    );
    for job in [
        "posets 5 --engine rows",
        "sets --engine orderly",
        "sets --list",
        "caps PG(2,3) --list",
        "subsets --group cyclic:4 --list --complete",
        "distances 2x2x2",
        "distances 2x2x2 --depth 3 --engine blocks",
        "distances 2x2x2 --antipodes",
        "distances bandaged.tws --depth 2",
    ] {
        for flag in ["--checkpoint run", "--estimate"] {
            place
                .run(&format!("{job} {flag}"))
                .fails(2, "cannot be divided into independent units");
        }
    }
    // The refusals have not claimed the folder.
    place.run("posets 5 --checkpoint run").output();
    place.run("posets 5 --shard 1/2").fails(2, "--checkpoint");
    place.run("posets 5 --estimate --checkpoint run").fails(2, "cannot be used with");
    for shard in ["0/2", "3/2", "1", "1/0", "a/b"] {
        place
            .run(&format!("posets 5 --checkpoint run --shard {shard}"))
            .fails(2, "I from 1 to N");
    }
}

#[test]
fn an_estimate_sees_the_units_that_a_run_does() {
    for job in ["posets 10", "caps AG(3,3)", "distances cube --depth 5"] {
        let place = Place::new();
        place.run(&format!("{job} --checkpoint run")).output();
        let units = place.ledger("run").lines().count() as u128 - 2;
        assert_eq!(column(&format!("{job} --estimate=0"), "units"), [units]);
    }
    // This count would never end, and no one unit of it would.
    let json = run("caps AG(5,3) --estimate=1 --format json").output();
    let rows: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert!(rows[0]["core_hours"].as_f64().unwrap() > 0.0);
}

#[test]
fn sums_from_a_misread_file_are_not_trusted() {
    let place = Place::new();
    let job = "subsets --group wrapped --checkpoint run";
    place.write("wrapped", "(1,2,3,4,5,6)\n(2,6)\n   (3,5)\n");
    place.run(job).output();
    place.run("merge run").output();
    let ledger = place.ledger("run");
    let (line, _) = ledger.lines().nth(1).unwrap().rsplit_once('|').unwrap();
    let old = line.replace(r#","rejoined":true"#, "");
    let checksum = crc32fast::hash(old.as_bytes());
    place.write("run/ledger", format!("enumerata ledger 1\n{old}|{checksum:08x}\n"));
    place.run(job).fails(1, "did not join the wrapped lines");
    place.run("merge run").fails(1, "did not join the wrapped lines");
}

#[test]
fn a_stage_that_the_engine_no_longer_has_is_noticed() {
    let place = Place::new();
    let job = "posets 0 --checkpoint run";
    place.run(job).output();
    let ledger = place.ledger("run");
    let (line, _) = ledger.lines().nth(1).unwrap().rsplit_once('|').unwrap();
    let record = "other work|1|00000000|0|5";
    let checksum = crc32fast::hash(format!("{line}{record}").as_bytes());
    place.write("run/ledger", format!("{ledger}{record}|{checksum:08x}\n"));
    place.run("merge run").fails(1, "another stage, other work");
    assert_eq!(place.run(job).code, 1);
}

#[cfg(not(feature = "mpi"))]
#[test]
fn without_mpi_a_launcher_is_refused() {
    let place = Place::new();
    let launched = |job: &str, settings: &[(&str, &str)]| -> Run {
        place
            .command(PROGRAM, job)
            .envs(settings.iter().copied())
            .output()
            .unwrap()
            .into()
    };
    let rank = ("PMIX_RANK", "0");
    let tasks = ("SLURM_STEP_NUM_TASKS", "3");
    let one_task = ("SLURM_STEP_NUM_TASKS", "1");
    for settings in [&[("OMPI_COMM_WORLD_SIZE", "3")][..], &[rank, tasks], &[rank]] {
        launched("posets 5", settings).fails(1, "built without MPI");
    }
    let expected = run("posets 5").output();
    assert_eq!(launched("posets 5", &[rank, one_task]).output(), expected);
    assert_eq!(launched("posets 5", &[("SLURM_NTASKS", "3")]).err, "");
    assert!(launched("posets 5", &[tasks]).err.contains("each does its whole count"));
    launched("posets 5 --shard 1/3 --checkpoint run", &[rank, tasks]).output();
}
