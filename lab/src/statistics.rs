//! What `--stats` prints.

use datalang_vm::Stats;
use serde_json::{Map, json};

use crate::table::aligned;
use crate::units::{bytes, count, nanoseconds};

const PERCENTILES: [(&str, f64); 4] = [("p50", 50.0), ("p90", 90.0), ("p99", 99.0), ("max", 100.0)];

fn counters(stats: &Stats) -> [(&'static str, u64); 8] {
    [
        ("calls", stats.calls),
        ("allocated_blocks", stats.allocated_blocks),
        ("allocated_words", stats.allocated_words),
        ("stores", stats.stores),
        ("minor_collections", stats.minor_collections),
        ("major_collections", stats.major_collections),
        ("promoted_words", stats.promoted_words),
        ("stack_words_scanned", stats.stack_words_scanned),
    ]
}

pub fn text(stats: &Stats) -> String {
    let time = |duration: std::time::Duration| nanoseconds(duration.as_nanos() as f64);
    let pause =
        |(name, percent)| Some(format!("{name} {}", time(stats.pause_percentile(percent)?)));
    let pauses: Vec<_> = PERCENTILES.into_iter().filter_map(pause).collect();
    let mut rows = vec![vec!["peak stack".into(), bytes(stats.peak_stack_bytes)]];
    rows.extend(counters(stats).map(|(name, value)| vec![name.replace('_', " "), count(value)]));
    rows.push(vec![
        "pauses".into(),
        if pauses.is_empty() { "none".into() } else { pauses.join(", ") },
    ]);
    rows.push(vec![
        "time".into(),
        format!("{}, of which collecting {}", time(stats.elapsed), time(stats.collecting)),
    ]);
    aligned(&rows)
}

/// One line.
pub fn json(stats: &Stats) -> String {
    let mut object = Map::new();
    object.insert("peak_stack_bytes".into(), stats.peak_stack_bytes.into());
    object.extend(counters(stats).map(|(name, value)| (name.into(), value.into())));
    for (name, percent) in PERCENTILES {
        let seconds = stats.pause_percentile(percent).unwrap_or_default().as_secs_f64();
        object.insert(format!("pause_{name}_seconds"), seconds.into());
    }
    object.insert("collector_seconds".into(), stats.collecting.as_secs_f64().into());
    object.insert("seconds".into(), stats.elapsed.as_secs_f64().into());
    json!(object).to_string() + "\n"
}
