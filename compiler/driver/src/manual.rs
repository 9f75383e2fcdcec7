//! The man page and the shell completions, both made from the command line's definition.

use crate::cli::Cli;
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use std::io::{self, Write};

const CLOSING_SECTIONS: &str = r#".SH "EXIT STATUS"
0 for success, 1 for a fault in the input, 2 for wrong usage, and 70 for a bug in the compiler.
\fBrun\fR ends with the program's own status.
.SH ENVIRONMENT
The compiler reads these.
.TP
\fBSML_LIB\fR=\fIDIR\fR:\fIDIR\fR...
Search these folders for libraries.
.TP
\fBBAREML_PREFIXES\fR=\fIDIR\fR:\fIDIR\fR...
Look for an installed MLton or MLKit under these, instead of the usual places.
.PP
A compiled program reads these.
.TP
\fBBAREML_STATS\fR=\fIFILE\fR
At exit, write the collector's statistics as JSON.
.TP
\fBBAREML_MAX_HEAP\fR=\fI512M\fR, \fBBAREML_MAX_STACK\fR=\fI2G\fR
Limit the heap and the stack.
.TP
\fBBAREML_GMP\fR=\fI0\fR
Never load the system's GMP for long integers.
.TP
\fBBAREML_GC_STRESS\fR=\fIN\fR
Collect at every Nth heap check, and verify the heap.
.TP
\fBBAREML_CHECKED_RUN\fR=\fISEED\fR
Collect at random heap checks, verify the heap, and never hand out released memory again.
.SH FILES
.TP
\fI$XDG_DATA_HOME/bareml\fR, by default \fI~/.local/share/bareml\fR
The libraries that \fBadd\-library\fR copies, the runtimes that \fBadd\-target\fR and \fBlink\-flags\fR write, and links to shared libraries under their SONAMEs.
"#;

pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "bareml", &mut script);
    script
}

/// One page, with a section for each subcommand.
pub fn man_page() -> io::Result<Vec<u8>> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let (mut page, man) = (Vec::new(), Man::new(cli.clone()));
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    for command in cli.get_subcommands() {
        let (mut sections, man) = (Vec::new(), Man::new(command.clone()));
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        writeln!(page, ".SH \"BAREML {}\"", command.get_name().to_uppercase())?;
        page.extend(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").bytes());
    }
    page.extend(CLOSING_SECTIONS.bytes());
    Ok(page)
}
