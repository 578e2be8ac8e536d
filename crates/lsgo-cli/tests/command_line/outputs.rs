//! Outputs that are links, pipes and devices. Each test makes its own, in a folder of its own.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::path::Path;
use std::process::Command;

const RUN: &str = "run cec2013:f1 --dimension 3 --budget 10 --seed 1";

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lsgo"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

#[track_caller]
fn succeeds(folder: &Path, arguments: &str) {
    let output = command(folder, arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

#[test]
fn every_output_goes_through_links_and_keeps_permissions() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir_all(path("kept")).unwrap();
    fs::write(path("streets.csv"), "from,to,cost,demand\na,b,1,1").unwrap();
    let study = "problems = ['cec2008:f1']\nalgorithms = ['random']\nruns = 1\nbudget = 5";
    fs::write(path("study.toml"), study).unwrap();
    symlink("kept/results", path("out")).unwrap();
    succeeds(folder.path(), "study study.toml --out out");
    for (arguments, link, contents) in [
        (format!("{RUN} --journal run.journal"), "run.journal", "lsgo"),
        (format!("{RUN} --save best.csv"), "best.csv", "name,value"),
        (format!("{RUN} --report run.html"), "run.html", "<svg"),
        ("journal run.journal --save best.json".to_owned(), "best.json", "best_point"),
        ("group cec2013:f1 --dimension 3 --plot groups.svg".to_owned(), "groups.svg", "<svg"),
        (
            "carp streets.csv --depot a --capacity 1 --iterations 1 --report plan.html".to_owned(),
            "plan.html",
            "<svg",
        ),
        ("report out".to_owned(), "out/summary.csv", "problem,algorithm"),
    ] {
        // A chain of an absolute link and a relative one, which dangles at first.
        let target = path("kept").join(link.replace('/', "-"));
        let middle = path(&format!("kept/to-{}", link.replace('/', "-")));
        let _ = fs::remove_file(path(link));
        symlink(target.file_name().unwrap(), &middle).unwrap();
        symlink(&middle, path(link)).unwrap();
        succeeds(folder.path(), &arguments);
        fs::set_permissions(&target, Permissions::from_mode(0o640)).unwrap();
        succeeds(folder.path(), &arguments);
        assert!(path(link).is_symlink() && middle.is_symlink(), "{arguments}");
        assert!(String::from_utf8_lossy(&fs::read(&target).unwrap()).contains(contents), "{link}");
        assert_eq!(target.metadata().unwrap().permissions().mode() & 0o777, 0o640, "{link}");
    }
}

#[test]
fn a_named_pipe_is_written_to() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("best.csv");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let reader = std::thread::spawn({
        let pipe = pipe.clone();
        move || fs::read_to_string(pipe).unwrap()
    });
    succeeds(folder.path(), &format!("{RUN} --save best.csv"));
    assert!(pipe.metadata().unwrap().file_type().is_fifo());
    assert!(reader.join().unwrap().starts_with("name,value\nx0,"));
}

#[test]
fn standard_output_keeps_all_that_is_written_to_it() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log");
    // This is what /dev/stdout is, but a faulty build could do no harm to it.
    symlink("/dev/fd/1", folder.path().join("stdout")).unwrap();
    let arguments = format!("{RUN} --save stdout --json");
    let piped = command(folder.path(), &arguments).output().unwrap().stdout;
    command(folder.path(), &arguments).stdout(File::create(&log).unwrap()).status().unwrap();
    for printed in [String::from_utf8(piped).unwrap(), fs::read_to_string(log).unwrap()] {
        let starts: Vec<_> = printed.lines().map(|line| &line[..2]).collect();
        assert_eq!(starts, ["na", "x0", "x1", "x2", "{\""]);
    }
}

#[test]
fn an_output_that_cannot_work_is_refused_before_the_run() {
    let folder = tempfile::tempdir().unwrap();
    for (link, target, message) in [
        ("loop.csv", "loop.csv", "form a loop"),
        ("lost.csv", "nowhere/best.csv", "does not exist"),
        ("early.csv", "run.journal", "is also an input or the journal"),
        ("twice.csv", "run.html", "two outputs would go to"),
    ] {
        symlink(target, folder.path().join(link)).unwrap();
        let arguments = format!("{RUN} --journal run.journal --report run.html --save {link}");
        let output = command(folder.path(), &arguments).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(message), "{said}");
    }
    assert!(!folder.path().join("run.journal").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_folder_that_takes_no_file_is_refused_before_the_run() {
    // Permissions would not stop root.
    let output = command(Path::new("/proc"), &format!("{RUN} --save best.csv")).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && said.contains("no file can be made"), "{said}");
}
