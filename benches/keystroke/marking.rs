//! `exercise` and `grade` for a class of 500, as whole processes.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::session::OURS;

const SETS: &str = "\
read n;                // while: expect lv out = ?
read m;                // while: expect rd kill = ?
s := 0; k := 3;
while n > 0 do         // while: expect rd in = ?
  if n % 2 = 0 then    // while: expect const in = ?
    s := s + n * m     // while: expect ae out = ?
  else
    s := s - k;        // while: expect vb in = ?
  n := n - 1           // while: expect slice = ?
od;
print s + n * m        // while: expect idom = ?
";
const PROOF: &str = "\
{ x >= 0 and y > 0 }
q := 0; r := x;        // while: expect lv out = ?
while r >= y
  inv ?
  decreases ?
do r := r - y; q := q + 1 od
{ x = q * y + r and 0 <= r and r < y }
";

/// The seconds that it takes, and its peak memory in megabytes.
fn measure(folder: &Path, arguments: &str) -> String {
    let start = Instant::now();
    let mut command = Command::new(OURS.command[0]);
    let mut child = command
        .args(arguments.split(' '))
        .current_dir(folder)
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let mut kilobytes = 0;
    while child.try_wait().unwrap().is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
        kilobytes = peak.unwrap_or(kilobytes);
        std::thread::sleep(Duration::from_millis(5));
    }
    assert!(child.wait().unwrap().success());
    format!("{:.1} s, {} MB", start.elapsed().as_secs_f64(), kilobytes / 1024)
}

pub fn marking() {
    println!("| Master, with 500 variants | `exercise` | `grade` |\n|---|--:|--:|");
    for (name, master) in [
        ("eight sets and labels", SETS),
        ("an invariant, a variant and a set", PROOF),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let ids: String = (1..=500).map(|number| format!("s{number}\n")).collect();
        fs::write(folder.path().join("list"), ids).unwrap();
        fs::write(folder.path().join("m.while"), master).unwrap();
        let making = measure(folder.path(), "exercise m.while --students list --out out");
        // Every other student gets the answers partly wrong.
        for number in (1..=500).step_by(2) {
            let path = folder.path().join(format!("out/keys/s{number}.while"));
            let wrong = fs::read_to_string(&path)
                .unwrap()
                .replace("= {", "= {z, ")
                .replace("inv ", "inv 1 > 2 and ");
            fs::write(path, wrong).unwrap();
        }
        println!(
            "| {name} | {making} | {} |",
            measure(folder.path(), "grade m.while out/keys --students list")
        );
    }
}
