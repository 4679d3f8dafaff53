//! The `graunt` command. Results go to standard output, and messages to standard error.

mod arguments;
mod input;
mod models;
mod verbs;

use clap::Parser;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    let command = arguments::Command::parse();
    let outcome = verbs::run(&command).and_then(|text| match &command.output {
        Some(path) => graunt::write::file(path, &text),
        None => match std::io::stdout().write_all(text.as_bytes()) {
            // A reader such as `head` may stop early.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(graunt::Error::data(
                "standard output",
                error,
                "Check the disk, or use --output",
            )),
            _ => Ok(()),
        },
    });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            writeln!(std::io::stderr(), "graunt: {error}").ok();
            ExitCode::FAILURE
        }
    }
}

/// Prints each note once.
fn report(notes: &[String]) {
    static SAID: std::sync::Mutex<std::collections::BTreeSet<String>> =
        std::sync::Mutex::new(std::collections::BTreeSet::new());
    for note in notes
        .iter()
        .filter(|&note| SAID.lock().is_ok_and(|mut said| said.insert(note.clone())))
    {
        writeln!(std::io::stderr(), "note: {note}").ok();
    }
}
