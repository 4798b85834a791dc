//! Decides whether there is native code, and whether instruction handlers may call each other.
//!
//! Threaded dispatch keeps the host's stack flat only if each of those calls compiles to a jump.
//! Rust does not promise that, so it is used only in the builds where LLVM is known to do it.
//! All others run the same instruction definitions in a plain loop.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(threaded, native)");
    let variable = |name| env::var(name).unwrap_or_default();
    let flags = variable("CARGO_ENCODED_RUSTFLAGS");
    let meddling =
        ["opt-level", "debug-assert", "instrument", "sanitize", "profile-generate", "passes"];

    let threaded = matches!(variable("OPT_LEVEL").as_str(), "2" | "3")
        && env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_none()
        && matches!(variable("CARGO_CFG_TARGET_ARCH").as_str(), "x86_64" | "aarch64")
        && env::var_os("CARGO_CFG_UNIX").is_some()
        && !meddling.iter().any(|flag| flags.contains(flag));
    if threaded {
        println!("cargo::rustc-cfg=threaded");
    }

    // Native code has been tested nowhere else.
    let native = env::var_os("CARGO_FEATURE_NATIVE").is_some()
        && variable("CARGO_CFG_TARGET_ARCH") == "x86_64"
        && variable("CARGO_CFG_TARGET_OS") == "linux";
    if native {
        println!("cargo::rustc-cfg=native");
    }
}
