//! What is written goes where it was asked to go, and costs nothing that was there.

use datalang_bytecode::Module;

use crate::Folder;

const PROGRAM: &str = "main |-> fun _ -> 1\n";

#[test]
fn no_output_overwrites_a_source() {
    let folder = Folder::with("main.bc", "include \"part.dl\" main |-> fun () -> 1");
    folder.write("part.dl", "part |-> fun () -> 2");
    for words in [
        "compile main.bc",
        "compile main.bc -o ./part.dl",
        "compare main.bc --plot main.bc",
        "trace main.bc --html part.dl",
    ] {
        folder.vm(words).failure(2, "would be overwritten");
    }
    assert_eq!(folder.vm("run main.bc --entry part").success(), "2\n");
}

#[test]
fn a_failed_compilation_leaves_the_old_output() {
    let folder = Folder::with("prog.dl", "main |-> fun () -> nowhere");
    folder.write("prog.bc", "old");
    folder.vm("compile prog.dl").failure(1, "nowhere");
    assert_eq!(folder.text("prog.bc"), "old");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_old_file_and_no_other() {
    let folder = Folder::with("prog.dl", "include \"list\" main |-> fun () -> 1");
    folder.write("prog.bc", "old");
    folder
        .shell("trap '' XFSZ; ulimit -f 1; vm compile prog.dl")
        .failure(1, "cannot write `prog.bc`");
    assert_eq!(folder.text("prog.bc"), "old");
    assert_eq!(folder.shell("ls -A").success(), "prog.bc\nprog.dl\n");
}

#[test]
fn a_sweep_spares_its_source_or_bytecode_and_says_so_before_measuring() {
    let folder = Folder::with("sw/time.csv", PROGRAM);
    folder.write("main.dl", "include \"sw/time.csv\"");
    folder.vm("compile main.dl -o sw/stack.svg").success();
    for file in ["sw/time.csv", "main.dl", "sw/stack.svg"] {
        let told = folder
            .vm(&format!("sweep {file} --entry main --sizes 1 -o sw"))
            .failure(2, "would be overwritten");
        assert!(!told.contains("size 1"), "{told}");
        assert_eq!(folder.run(["run", file]).success(), "1\n");
    }
}

#[test]
fn what_is_emitted_goes_to_the_output() {
    let folder = Folder::with("a.dl", PROGRAM);
    for stage in ["core", "tmc", "asm"] {
        let shown = folder.vm(&format!("compile a.dl --emit {stage}")).success();
        assert_eq!(folder.vm(&format!("compile a.dl --emit {stage} -o out.dl")).success(), "");
        assert_eq!(folder.text("out.dl"), shown);
    }
    folder.vm("compile a.dl --emit tmc -o a.dl").failure(2, "would be overwritten");
}

#[test]
fn standard_output_holds_one_thing() {
    let folder = Folder::with("a.dl", PROGRAM);
    let ran = folder.vm("compare a.dl --plot -");
    assert!(ran.stderr.contains("peak stack") && ran.stdout.trim_end().ends_with("</svg>"));
    assert!(folder.vm("sweep a.dl --entry main --sizes 1 -o -").success().starts_with("size"));
    assert!(!folder.0.path().join("-").exists());
}

#[test]
fn a_name_may_start_like_a_negative_number() {
    let folder = Folder::with("-1.dl", "main |-> fun n -> n");
    folder.vm("compile -o -1.bc -- -1.dl").success();
    assert!(!folder.read("-1.bc").is_empty());
    for words in ["run -- -1.dl -1_000", "run -1.dl -1_000", "run -1.bc -1000"] {
        assert_eq!(folder.vm(words).success(), "-1000\n");
    }
    folder.vm("trace -1.dl --html -2").success();
    assert!(folder.text("-2").contains("<html"));
    folder.vm("run -2.dl").failure(1, "cannot read `-2.dl`");
    folder.vm("run -1.dl --fuel -1").failure(2, "invalid value '-1'");
    folder.vm("explain -1.dl -3").failure(2, "argument '-3'");
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through_even_if_it_dangles() {
    let folder = Folder::with("a.dl", PROGRAM);
    folder
        .shell("mkdir d; ln -s ../real.bc d/second; ln -s d/second first; ln -s loop loop")
        .success();
    for _ in 0..2 {
        folder.shell("vm compile a.dl -o first && test -L first && test -L d/second").success();
        assert_eq!(folder.vm("run real.bc").success(), "1\n");
    }
    folder.vm("compile a.dl -o loop").failure(1, "in a circle");
    folder.vm("compile a.dl -o d").failure(1, "it is a folder");
}

#[cfg(unix)]
#[test]
fn a_read_only_file_is_refused_and_keeps_its_neighbours() {
    let folder = Folder::with("a.dl", PROGRAM);
    for name in ["a.bc", "sweep/stack.svg", "sweep/time.csv"] {
        folder.write(name, "old");
    }
    folder.shell("chmod a-w a.bc sweep/stack.svg").success();
    folder.vm("compile a.dl").failure(1, "`a.bc`: it is read-only");
    folder.vm("sweep a.dl --entry main --sizes 1").failure(1, "stack.svg`: it is read-only");
    assert_eq!(folder.shell("cat a.bc sweep/*").success(), "oldoldold");
}

#[cfg(target_os = "linux")]
#[test]
fn a_descriptor_is_added_to() {
    let folder = Folder::with("a.dl", PROGRAM);
    folder.shell("ln -s /dev/stdout link").success();
    for (output, opening) in [
        ("link", "1>>"),
        ("/dev/stdout", "1>"),
        ("/dev/stderr", "2>"),
        ("/dev/fd/3", "3>>"),
        ("/proc/$$/fd/3", "3>>"),
    ] {
        let descriptor = &opening[..1];
        let script = format!(
            "rm -f log; exec {opening} log; echo before >&{descriptor}
             vm compile a.dl --emit core -o {output}; echo after >&{descriptor}"
        );
        folder.shell(&script).success();
        assert_eq!(folder.text("log"), format!("before\n{PROGRAM}after\n"), "{output}");
    }
}

#[cfg(unix)]
#[test]
fn a_source_is_spared_behind_a_link_and_behind_standard_input() {
    let folder = Folder::with("a.dl", PROGRAM);
    for script in ["ln -s a.dl link; vm compile a.dl -o link", "vm compile - -o a.dl < a.dl"] {
        folder.shell(script).failure(2, "would be overwritten");
    }
    assert_eq!(folder.text("a.dl"), PROGRAM);
}

#[test]
fn a_function_s_name_is_never_a_formula() {
    let folder = Folder::with("a.dl", PROGRAM);
    folder.vm("compile a.dl").success();
    let mut image = Module::from_bytes(&folder.read("a.bc")).unwrap().image().clone();
    for name in ["=1+1", "+A1", "-A1", "@A1"] {
        image.functions[0].name = name.into();
        folder.write("a.bc", image.encode());
        folder.vm(&format!("sweep a.bc --entry={name} --sizes 1")).success();
        assert!(folder.text("sweep/stack.csv").starts_with(&format!("size,'{name}\n1,")));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_figure_holds_only_characters_that_xml_allows() {
    let name = "a\u{ffff}\u{fffe}\u{1}.dl";
    let svg = Folder::with(name, PROGRAM).run(["compare", name, "--plot", "-"]).success();
    assert!(svg.contains("a\u{fffd}\u{fffd} .dl"));
}

#[cfg(target_os = "linux")]
mod interrupted {
    use super::*;

    /// Sends signals to a program that prints and then spins, once it has had the processor for a
    /// while. Gives its exit status, then what it wrote.
    fn after(launch: &str, signals: &str) -> String {
        let folder = Folder::with(
            "a.dl",
            "main |-> fun () -> @print 1; @print [2]; @spin 0 spin |-> fun n -> @spin n",
        );
        let script = format!(
            "{launch} vm run a.dl > out &
             until [ $(cut -d' ' -f14 /proc/$!/stat) -gt 30 ]; do sleep 0.05; done
             for signal in {signals}; do kill -$signal $!; sleep 0.2; done; wait $!; echo $?; cat out"
        );
        folder.shell(&script).success()
    }

    #[test]
    fn what_was_printed_is_kept_and_the_signal_still_ends_the_run() {
        for (signal, status) in [("INT", 130), ("TERM", 143), ("HUP", 129)] {
            assert_eq!(after("env --default-signal", signal), format!("{status}\n1\n[2]\n"));
        }
    }

    #[test]
    fn an_ignored_signal_stays_ignored() {
        assert_eq!(after("trap '' HUP INT;", "HUP INT TERM"), "143\n1\n[2]\n");
    }

    #[test]
    fn a_pipe_that_nobody_reads_does_not_keep_the_run_alive() {
        let folder = Folder::with("a.dl", "main |-> fun n -> @print n; @main n");
        let script = "coproc { exec vm run a.dl; }; pid=$COPROC_PID; read -u ${COPROC[0]}
            sleep 0.3; kill $pid; wait $pid; echo $?";
        assert_eq!(folder.shell(script).success(), "143\n");
    }
}
