mod budget;
mod collections;
mod files;
mod history;
mod model;
mod network;
mod protocol;
mod system;
mod text;
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::SUCCESS
}
