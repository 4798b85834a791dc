//! `compare` and `sweep`. What they say of times is tested on made-up ones, in their own crate.

use insta::assert_snapshot;

use crate::Folder;

#[test]
fn compare_tells_whether_the_results_agree() {
    let folder = Folder::with_examples();
    folder.write(
        "order.dl",
        "[@tail_mod_cons] main |-> fun n -> if n = 0 then @print 0 else (@main 0, @print 1)",
    );
    assert!(folder.vm("compare examples/map_tmc.dl 1000").success().contains("The results agree"));
    assert!(folder.vm("compare order.dl 1").success().contains("differ"));
    assert!(
        folder.vm("compare examples/map_nontail.dl").success().contains("Neither run finished")
    );
}

#[test]
fn compare_leaves_out_the_figures_of_a_run_that_was_cut_short() {
    let folder = Folder::with_examples();
    for (limit, peak) in [("--stack-limit 1K", "over 1 KiB"), ("--fuel 150", "at least")] {
        let table = folder.vm(&format!("compare examples/map_tmc.dl 100 {limit}")).success();
        assert!(table.lines().nth(2).unwrap().contains(peak), "{table}");
        for row in table.lines().skip(3).take(4) {
            assert!(row["blocks allocated   ".len()..].starts_with('-'), "{table}");
        }
        assert!(!table.contains("times"), "{table}");
    }
}

#[test]
fn compare_marks_the_figures_of_a_failure_but_not_of_an_exit() {
    let text =
        "[@tail_mod_cons] f |-> fun (n, stop) -> if n = 0 then stop 0 else n :: @f (n - 1, stop)
        stuck |-> fun n -> @f (n, @fail)  ended |-> fun n -> @f (n, @exit)";
    let folder = Folder::with("a.dl", text);
    assert!(folder.vm("compare a.dl --entry stuck 5").success().contains("partial"));
    assert!(!folder.vm("compare a.dl --entry ended 5").success().contains("partial"));
}

#[test]
fn compare_says_when_nothing_was_transformed() {
    let folder = Folder::with_examples();
    let says =
        |call: &str, remark| folder.vm(&format!("compare {call}")).success().contains(remark);
    assert!(says("examples/map_nontail.dl 10", "Nothing was transformed"));
    assert!(says("examples/map.ml", "Nothing was transformed"));
    assert!(says("examples/map_tmc.dl --entry succ 1", "Nothing that ran was transformed"));
    assert!(!says("examples/map_tmc.dl 10", "Nothing"));
}

#[test]
fn the_plot_of_a_small_run_has_a_small_linear_axis() {
    let folder = Folder::with_examples();
    let plot = |size| folder.vm(&format!("compare examples/map_tmc.dl {size} --plot -")).success();
    let small = plot(50);
    assert!(small.contains("\n0 B\n") && !small.contains("MiB") && !small.contains("limit"));
    assert!(plot(1_000_000).contains("stack limit, 8 MiB"));
}

#[test]
fn a_picture_s_name_never_gets_another_format() {
    let folder = Folder::with("a.dl", "main |-> fun _ -> 0");
    for command in ["compare a.dl --plot", "trace a.dl --html", "sweep a.dl --entry main -o"] {
        for name in ["out.png", "out.JPG", "out.pdf"] {
            folder.vm(&format!("{command} {name}")).failure(2, "draws no");
            assert!(!folder.0.path().join(name).exists());
        }
    }
}

#[test]
fn sweep_marks_overflows() {
    let folder = Folder::with_examples();
    folder.vm("sweep examples/sweep.dl --input input --entry natural with_tmc --sizes 1000,0,10 --stack-limit 4K").success();
    assert_snapshot!("sweep", folder.text("sweep/stack.csv"));
    assert!(folder.text("sweep/time.csv").contains("\n1000,stack overflow,"));
    for figure in
        ["stack", "time", "per-element"].map(|name| folder.text(&format!("sweep/{name}.svg")))
    {
        assert!(figure.contains("natural: stack overflow") && figure.contains("no result"));
    }
    let at_ten = |name| -> f64 {
        folder.text(name).lines().nth(2).unwrap().split(',').nth(1).unwrap().parse().unwrap()
    };
    assert_eq!(at_ten("sweep/per-element.csv"), at_ten("sweep/time.csv") / 10.0);
    folder
        .vm("sweep examples/sweep.dl --entry natural --sizes 5")
        .failure(4, "no pattern matches 5");
}

const ENDLESS: &str = "
    endless |-> fun n -> if n < 10 then n else @endless n
    stuck |-> fun n -> if n < 10 then n else @fail n
    same |-> fun n -> n";

#[test]
fn a_point_that_runs_out_of_time_ends_only_its_own_entry() {
    let folder = Folder::with("a.dl", ENDLESS);
    let sweep = |words: &str| folder.vm(&format!("sweep a.dl --sizes 1,10,100 {words}"));
    sweep("--entry endless same --time-limit 0.05").failure(0, "`--time-limit`");
    assert_eq!(
        folder.text("sweep/stack.csv"),
        "size,endless,same\n1,64,56\n10,out of time,56\n100,not tried,56\n"
    );
    let table = sweep("--entry same --input endless --time-limit 0.05s").success();
    assert!(table.contains("input out of time"), "{table}");
    for wrong in ["0", "-1", "soon", "nan"] {
        sweep(&format!("--entry same --time-limit {wrong}")).failure(2, "expected seconds");
    }
}

#[cfg(unix)]
#[test]
fn a_sweep_that_is_stopped_has_shown_and_kept_its_rows() {
    let folder = Folder::with("a.dl", ENDLESS);
    let failed = folder.vm("sweep a.dl --entry stuck --sizes 1,2,10 -o failed");
    assert_eq!((failed.code, failed.stdout.lines().count()), (Some(4), 4));
    let script = "mkfifo rows
        vm sweep a.dl --entry endless --sizes 1,2,10 --time-limit unlimited -o killed >rows &
        { read; read; read; } <rows; kill $!; wait";
    folder.shell(script).success();
    for (name, lines) in [("failed", 4), ("killed", 3)] {
        assert_eq!(folder.text(&format!("{name}/time.csv")).lines().count(), lines);
        assert!(folder.text(&format!("{name}/time.svg")).ends_with("</svg>\n"));
    }
}
