//! Links the system OpenBLAS, which supplies both BLAS and LAPACK.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=OPENBLAS_LIB_DIR");
    if let Ok(folder) = std::env::var("OPENBLAS_LIB_DIR") {
        println!("cargo::rustc-link-search=native={folder}");
    }
    println!("cargo::rustc-link-lib=dylib=openblas");
}
