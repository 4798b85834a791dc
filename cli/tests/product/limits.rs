//! Runaway programs, and a system that says no.
#![cfg(target_os = "linux")]

use crate::Folder;

const RUNAWAY: &str = "
    heap |-> fun xs -> @heap (0 :: xs)
    stack |-> fun n -> 1 + @stack n
    talk |-> fun n -> @print n; @talk n
    flip |-> fun () -> let cell = {Cell, 0} in @churn 100_000; @store (3_000_000, cell, [1])
    churn |-> fun n -> n = 0 || ([n]; @churn (n - 1))
    store |-> fun (n, cell, young) -> n = 0 || (cell.(1) <- young; cell.(1) <- 0; @store (n - 1, cell, young))
    main |-> fun () -> [1]";

/// Runs until the program prints, and reads the process's peak memory from the kernel, in MiB.
fn peak_mib(options: &str, before: &str) -> u64 {
    let folder =
        Folder::with("prog.dl", format!("{RUNAWAY} probe |-> fun () -> {before}; @talk 1"));
    let script = format!(
        "coproc {{ exec vm run prog.dl --entry probe {options}; }}; read -u ${{COPROC[0]}}; grep VmHWM /proc/$COPROC_PID/status; kill $COPROC_PID"
    );
    folder.shell(&script).success().split_whitespace().nth(1).unwrap().parse::<u64>().unwrap() >> 10
}

#[test]
fn limits_cost_nothing_until_they_are_used() {
    assert!(peak_mib("--stack-limit 1G --heap-limit 16G", "@main ()") < 32);
}

#[test]
fn stores_that_allocate_nothing_take_no_memory() {
    assert!(peak_mib("", "@flip ()") < peak_mib("", "@churn 100_000") + 4);
}

#[test]
fn a_runaway_program_reaches_its_limit_within_little_more_address_space() {
    let folder = Folder::with("prog.dl", RUNAWAY);
    let within =
        |words| folder.shell(&format!("ulimit -v {}; vm run prog.dl {words}", (256 + 64) << 10));
    within("--entry heap --heap-limit 256M").failure(5, "heap limit of 256M");
    within("--entry stack --heap-limit 4M --stack-limit 256M").failure(3, "stack overflow");
}

#[test]
fn memory_that_the_system_refuses_is_an_error_message() {
    let folder = Folder::with("prog.dl", RUNAWAY);
    folder.write(
        "deep.dl",
        format!("main |-> fun () -> {}1{}", "(".repeat(240_000), ")".repeat(240_000)),
    );
    let rationed = |words| folder.shell(&format!("ulimit -v 150000; vm run {words}"));
    assert_eq!(rationed("prog.dl --stack-limit 1G").success(), "[1]\n");
    for words in [
        "prog.dl --entry heap",
        "prog.dl --entry heap --heap arena",
        "prog.dl --entry stack --stack-limit unlimited",
        "prog.dl --nursery 1G",
        "deep.dl",
    ] {
        rationed(words).failure(5, "out of memory");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let ran = Folder::with("prog.dl", RUNAWAY)
        .shell("set -o pipefail; vm run prog.dl --entry talk 7 | head -n 1");
    assert_eq!((ran.code, ran.stdout.as_str(), ran.stderr.as_str()), (Some(0), "7\n", ""));
}

#[test]
fn a_full_disk_is_reported() {
    let folder = Folder::with("prog.dl", RUNAWAY);
    for words in [
        "run prog.dl >",
        "run prog.dl --entry talk >",
        "explain prog.dl >",
        "disasm prog.dl >",
        "compile prog.dl -o",
    ] {
        folder.shell(&format!("vm {words} /dev/full")).failure(1, "No space left on device");
    }
}
