fn main() -> std::process::ExitCode {
    kilnbook::cli::main()
}
