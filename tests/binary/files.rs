//! What a folder stands for, and what is kept when a file is replaced. These pass as root and as an ordinary user.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use expect_test::expect;
use tempfile::TempDir;

use crate::{BINARY, Run};

const UNFORMATTED: &str = "print  1\n";
const FORMATTED: &str = "print 1\n";

/// The user and group that root becomes, because nothing is forbidden to root.
const NOBODY: u32 = 65534;

fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

/// A folder that belongs to an ordinary user.
struct Home(TempDir);

impl Home {
    fn new() -> Self {
        let home = Self(tempfile::tempdir().unwrap());
        if is_root() {
            chown(&home.0, Some(NOBODY), Some(NOBODY)).unwrap();
        }
        // The user may be unable to reach the build folder.
        assert!(
            Command::new("cp")
                .arg(BINARY)
                .arg(home.path("while-lsp"))
                .status()
                .unwrap()
                .success()
        );
        set_mode(&home.path("while-lsp"), 0o755);
        home.shell(&format!("mkdir work tmp && printf '{UNFORMATTED}' > work/a.while"));
        home
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs the script as the user.
    fn shell(&self, script: &str) -> Run {
        let mut command = Command::new("sh");
        command
            .args(["-c", script])
            .current_dir(&self.0)
            .env("TMPDIR", self.path("tmp"));
        if is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    fn assert_formats(&self) {
        let done = self.shell("./while-lsp fmt work/a.while");
        assert_eq!(
            (done.status, done.stderr.as_str(), self.read("work/a.while").as_str()),
            (0, "", FORMATTED)
        );
        self.assert_no_temporary_file();
    }

    #[track_caller]
    fn assert_no_temporary_file(&self) {
        assert_eq!(self.shell("find . -name '.while-lsp-*'").stdout, "");
    }
}

#[test]
fn a_file_that_the_user_may_not_write_is_left_alone() {
    // With 0o464 others may write it, but not its owner.
    for mode in [0o444, 0o464] {
        let home = Home::new();
        set_mode(&home.path("work/a.while"), mode);
        let done = home.shell("./while-lsp fmt work");
        assert!(
            done.status == 2 && done.stderr.contains("work/a.while: cannot write the file"),
            "{}",
            done.stderr
        );
        assert_eq!(home.read("work/a.while"), UNFORMATTED);
    }
}

#[test]
fn the_owner_the_group_and_the_mode_are_kept() {
    let home = Home::new();
    let file = home.path("work/a.while");
    // Only root can set up a file that the user may write but does not own.
    if is_root() {
        chown(&file, Some(1234), Some(4321)).unwrap();
    }
    set_mode(&file, 0o676);
    let before = fs::metadata(&file).unwrap();
    home.assert_formats();
    let after = fs::metadata(&file).unwrap();
    assert_eq!(
        [after.uid(), after.gid(), after.mode()],
        [before.uid(), before.gid(), before.mode()]
    );
}

#[test]
fn hard_and_symbolic_links_stay_links() {
    let home = Home::new();
    assert_eq!(
        home.shell("ln work/a.while hard && ln -s work/a.while soft && ./while-lsp fmt soft")
            .status,
        0
    );
    assert_eq!([home.read("hard"), home.read("work/a.while")], [FORMATTED, FORMATTED]);
    assert!(home.path("soft").is_symlink());
    home.assert_no_temporary_file();
}

/// An access control list in the kernel's form, which lets the user 1234 read and write.
fn access_control_list() -> Vec<u8> {
    let (owner, named_user, group, mask, others) = (1_u16, 2, 4, 0x10, 0x20);
    let mut list = 2_u32.to_le_bytes().to_vec();
    for tag in [owner, named_user, group, mask, others] {
        list.extend(tag.to_le_bytes());
        list.extend(6_u16.to_le_bytes());
        list.extend(if tag == named_user { 1234 } else { u32::MAX }.to_le_bytes());
    }
    list
}

#[test]
fn extended_attributes_and_access_control_lists_are_kept() {
    let home = Home::new();
    let file = home.path("work/a.while");
    let attributes = [
        ("user.grade", b"A".to_vec()),
        ("system.posix_acl_access", access_control_list()),
    ];
    for (name, value) in &attributes {
        xattr::set(&file, name, value).unwrap();
    }
    let old_inode = fs::metadata(&file).unwrap().ino();
    home.assert_formats();
    for (name, value) in attributes {
        assert_eq!(xattr::get(&file, name).unwrap(), Some(value));
    }
    assert_ne!(
        fs::metadata(&file).unwrap().ino(),
        old_inode,
        "the file was not replaced atomically"
    );
}

#[test]
fn a_file_gains_no_access_control_list_from_its_folder() {
    let home = Home::new();
    xattr::set(home.path("work"), "system.posix_acl_default", &access_control_list()).unwrap();
    home.assert_formats();
    assert_eq!(
        xattr::get(home.path("work/a.while"), "system.posix_acl_access").unwrap(),
        None
    );
}

#[test]
fn a_writable_file_in_a_read_only_folder_is_written() {
    let home = Home::new();
    set_mode(&home.path("work"), 0o555);
    home.assert_formats();
    set_mode(&home.path("work"), 0o755);
}

#[test]
fn a_write_that_fails_loses_nothing() {
    // The old text fits the limit of 512 bytes, and the new text does not.
    let old = "x:=1;".repeat(100);
    for preparation in ["true", "ln work/a.while hard"] {
        let home = Home::new();
        fs::write(home.path("work/a.while"), &old).unwrap();
        let done = home.shell(&format!(
            "{preparation}; trap '' XFSZ; ulimit -f 1; ./while-lsp fmt work"
        ));
        assert!(
            done.status == 2 && done.stderr.contains("work/a.while: cannot write the file"),
            "{}",
            done.stderr
        );
        assert_eq!(home.read("work/a.while"), old);
        home.assert_no_temporary_file();
    }
}

#[test]
fn a_walk_stays_in_the_folder_and_says_what_it_skips() {
    let home = Home::new();
    home.shell("cp work/a.while outside.while; cp work/a.while work/plain.txt; mkfifo work/pipe.while");
    for (name, target) in [
        ("again.while", "a.while"),
        ("device.while", "/dev/null"),
        ("out.while", "../outside.while"),
        ("plain.while", "plain.txt"),
        ("up", ".."),
    ] {
        symlink(target, home.path("work").join(name)).unwrap();
    }
    let done = home.shell("./while-lsp fmt work");
    expect![[r#"
        work/again.while: skipped, because it is a link to a.while, which is in the folder too
        work/device.while: skipped, because it is a link to a file outside the folder
        work/out.while: skipped, because it is a link to a file outside the folder
        work/pipe.while: skipped, because it is not a regular file
        work/up: skipped, because it is a link to a folder
    "#]]
    .assert_eq(&done.stderr);
    assert_eq!(done.status, 0);
    let texts = ["work/a.while", "work/plain.txt", "outside.while"].map(|name| home.read(name));
    assert_eq!(texts, [FORMATTED, FORMATTED, UNFORMATTED]);
    assert_eq!(
        home.shell("./while-lsp check work ./work/a.while").stdout,
        "Checked 2 files: no problems.\n"
    );
}

#[test]
fn a_walk_reports_what_it_cannot_read_and_goes_on() {
    let home = Home::new();
    let done = home.shell("mkdir -m 0 work/0; ln -s gone work/1.while; ./while-lsp check work");
    set_mode(&home.path("work/0"), 0o755);
    expect![[r#"
        error: work/0: cannot read the folder: Permission denied (os error 13)
        error: work/1.while: cannot follow the link: No such file or directory (os error 2)
    "#]]
    .assert_eq(&done.stderr);
    assert_eq!(
        (done.status, done.stdout.as_str()),
        (2, "Checked 1 file: no problems.\n")
    );
}

#[test]
fn a_pipe_or_a_link_that_is_named_is_read() {
    let home = Home::new();
    for script in [
        "echo skip | ./while-lsp check /dev/fd/0",
        "mkfifo pipe; echo skip > pipe & ./while-lsp check pipe",
        "ln -s work link; ./while-lsp check link",
    ] {
        assert_eq!(home.shell(script).stdout, "Checked 1 file: no problems.\n", "{script}");
    }
}
