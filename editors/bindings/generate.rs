//! Writes the JavaScript bindings of the WebAssembly server, as the command `wasm-bindgen` would.
//! That command comes with a test runner and a web server, and takes several times as long to build.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = arguments.as_slice() else {
        return Err("name the module, and a folder for the bindings".into());
    };
    Bindgen::new()
        .input_path(module)
        .out_name("server")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(folder)?;
    Ok(())
}
