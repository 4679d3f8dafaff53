//! Links OpenBLAS, which supplies both BLAS and LAPACK: the system's, or the one in the folder
//! that `OPENBLAS_LIB_DIR` names.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The first is the name that the loader asks for, which outlasts upgrades.
const SHARED_NAMES: [&str; 2] = ["libopenblas.so.0", "libopenblas.so"];
const STUB_NAME: &str = "graunt_openblas_path";
const STUB_SOURCE: &str = "#[no_mangle] pub extern \"C\" fn openblas_get_parallel() -> i32 { 0 }";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=OPENBLAS_LIB_DIR");
    if let Some(folder) = env::var_os("OPENBLAS_LIB_DIR").filter(|folder| !folder.is_empty()) {
        let folder = std::path::absolute(folder)?;
        println!("cargo::rustc-link-search=native={}", folder.display());
        if env::var("CARGO_CFG_TARGET_OS")? != "linux" {
            // A macOS library holds its own path, and Windows looks in PATH.
        } else if let Some(name) = SHARED_NAMES.iter().find(|name| folder.join(name).exists()) {
            link_stub(&folder.join(name))?;
        } else if !folder.join("libopenblas.a").exists() {
            println!(
                "cargo::warning=OPENBLAS_LIB_DIR is {}, which has no libopenblas.so, so the \
                 system's is used. Give the full path of the folder that holds that file.",
                folder.display()
            );
        }
    }
    println!("cargo::rustc-link-lib=dylib=openblas");
    Ok(())
}

/// Makes every program that uses this crate load `library` by its full path.
///
/// An rpath would not do, as Cargo passes no linker arguments on to dependent crates. It does pass
/// on libraries, and the linker records each by the name written in it. So this links a stub whose
/// written name is the path of the real library. The stub itself is never loaded.
fn link_stub(library: &Path) -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    let source = folder.join(format!("{STUB_NAME}.rs"));
    fs::write(&source, STUB_SOURCE)?;
    let mut rustc = Command::new(env::var("RUSTC")?);
    rustc.arg(source).arg("--out-dir").arg(&folder);
    rustc.args(["--crate-type=cdylib", "--target", &env::var("TARGET")?]);
    rustc.args(["-Cstrip=symbols", "-Clink-arg=-Xlinker"]);
    rustc.arg(format!("-Clink-arg=-soname={}", library.display()));
    if let Ok(linker) = env::var("RUSTC_LINKER") {
        rustc.arg(format!("-Clinker={linker}"));
    }
    if !rustc.status()?.success() {
        let remedy = "Unset it, and name the folder in LIBRARY_PATH and LD_LIBRARY_PATH";
        return Err(format!("the path in OPENBLAS_LIB_DIR can't be recorded. {remedy}").into());
    }
    println!("cargo::rustc-link-search=native={}", folder.display());
    println!("cargo::rustc-link-lib=dylib={STUB_NAME}");
    Ok(())
}
