//! The C header that declares what a program defines with `_export` and `_symbol ... alloc`.
//!
//! Its names of types and its macros are those of MLton's guide, so C code that was written for MLton compiles.

use crate::failure::Failure;
use crate::output::Destination;
use bareml_core::{CDefinition, CKind, CType, Scalar};
use std::path::{Path, PathBuf};

/// The part that is the same for every program.
pub const TYPES: &str = include_str!("ml-types.h");

/// How every header begins.
pub const MARK: &str = "/* Written by bareml";

/// The file that `--header` names.
pub struct Header {
    name: String,
    destination: Destination,
}

impl Header {
    /// `others` are the other outputs of the build.
    pub fn new(path: &Path, inputs: &[PathBuf], others: &[Option<&Destination>]) -> Result<Header, Failure> {
        let destination = Destination::new(path, "--header", inputs)?;
        if others.contains(&Some(&destination)) {
            let path = path.display();
            return Err(Failure::Usage(format!(
                "the header `{path}` is another output too; choose another with --header"
            )));
        }
        Ok(Header { name: name_of(path), destination })
    }

    pub fn write(&self, definitions: &[CDefinition]) -> Result<(), Failure> {
        self.destination.write(text(&self.name, definitions, &[]).as_bytes(), false)
    }
}

/// A file's name without its extensions.
pub fn name_of(path: &Path) -> String {
    path.file_prefix().unwrap_or_default().to_string_lossy().into_owned()
}

/// C code that is linked into the same file as the program is `PART_OF_NAME`, and sees the private names too. That is
/// the default for an executable, which gives no `own_declarations`: those are a library's further public ones.
pub fn text(name: &str, definitions: &[CDefinition], own_declarations: &[String]) -> String {
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_").to_ascii_uppercase();
    let lines = |is_public: bool| {
        let chosen = definitions.iter().filter(move |definition| definition.is_public == is_public);
        chosen.map(declaration)
    };
    let public = own_declarations.iter().cloned().chain(lines(true));
    let public = String::from_iter(public.map(|line| format!("PUBLIC {line};\n")));
    let private = String::from_iter(lines(false).map(|line| format!("PRIVATE {line};\n")));
    let private = match (private.is_empty(), own_declarations.is_empty()) {
        (true, _) => private,
        (false, true) => {
            format!("#if !defined(STATIC_LINK_{name}) && !defined(DYNAMIC_LINK_{name})\n{private}#endif\n")
        }
        (false, false) => format!("#ifdef PART_OF_{name}\n{private}#endif\n"),
    };
    format!(
        "{TYPES}\n#ifndef BAREML_EXPORTS_{name}_H\n#define BAREML_EXPORTS_{name}_H\n\n\
         #ifdef __cplusplus\nextern \"C\" {{\n#endif\n\n{public}{private}\n#ifdef __cplusplus\n}}\n#endif\n\n#endif\n"
    )
}

fn declaration(definition: &CDefinition) -> String {
    let name = definition.name.name;
    match &definition.kind {
        CKind::Variable(ty) => format!("extern {} {name}", type_name(*ty)),
        CKind::Function { params, result } => {
            let params =
                Vec::from_iter((0..).zip(params).map(|(index, &ty)| format!("{} x{index}", type_name(ty))));
            let params = if params.is_empty() { "void".into() } else { params.join(", ") };
            format!("{} {name}({params})", result.map_or("void".into(), type_name))
        }
    }
}

fn type_name(ty: CType) -> String {
    match ty {
        CType::Bool => "Bool".into(),
        CType::Pointer => "CPointer".into(),
        CType::Object => "Objptr".into(),
        CType::Scalar(scalar) => {
            let family = match scalar {
                Scalar::Int(_) => "Int",
                Scalar::Word(_) => "Word",
                Scalar::Char(_) => "Char",
                Scalar::Real(_) => "Real",
            };
            format!("{family}{}", scalar.storage_bits())
        }
    }
}
