//! Links the simulator's C++, from the folder that `cmake/python.cmake` fills. A lint needs none.

use std::path::Path;

const PARTS: &str = "ADAPTIVE_MANET_PYTHON_PARTS";

fn main() {
    println!("cargo:rerun-if-env-changed={PARTS}");
    let Ok(folder) = std::env::var(PARTS) else {
        return;
    };
    println!("cargo:rerun-if-changed={folder}");
    println!("cargo:rustc-link-search=native={folder}");
    // Much of ns-3 is reached only by the name of a TypeId.
    println!("cargo:rustc-link-lib=static:+whole-archive=manet-simulator");
    println!("cargo:rustc-link-arg=-Wl,--no-as-needed");
    let libraries = std::fs::read_to_string(Path::new(&folder).join("libraries.txt"));
    for library in libraries.expect("CMake writes the list").lines() {
        println!("cargo:rustc-link-arg={library}");
    }
}
