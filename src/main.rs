fn main() -> std::process::ExitCode {
    flexgrid_rsa::run_cli()
}
