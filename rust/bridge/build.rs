//! Compiles the C++ half of the bridge into the archive, so that CMake has one file to link.

fn main() {
    cxx_build::bridge("src/lib.rs")
        .std("c++17")
        .compile("manet-bridge-cxx");
    println!("cargo:rerun-if-changed=src/lib.rs");
}
