//! The names of MLton's options, and the values that each takes.

/// What follows an option's name.
#[derive(Clone, Copy)]
pub enum Takes {
    Word,
    /// A target, and a word that counts only for that target.
    TargetAndWord,
    Number,
    /// The choices, with `|` between them.
    OneOf(&'static str),
}

const BOOL: Takes = Takes::OneOf("true|false");

/// Those that `Invocation` acts on or refuses.
const WITH_EFFECT: &[(Takes, &str)] = &[
    (
        Takes::Word,
        "as-opt as-opt-quote cc cc-opt cc-opt-quote const default-ann default-type disable-ann enable-ann \
         export-header keep libname link-opt link-opt-quote mlb-path-map mlb-path-var output runtime show-basis \
         show-def-use stop-pass target",
    ),
    (
        Takes::TargetAndWord,
        "target-as-opt target-as-opt-quote target-cc-opt target-cc-opt-quote target-link-opt \
         target-link-opt-quote",
    ),
    (BOOL, "debug emit-main prefer-abs-paths type-check warn-ann"),
    (Takes::OneOf("executable|archive|libarchive|library|libexecutable"), "format"),
    (Takes::OneOf("no|alloc|call|count|drop|label|time|time-field|time-label"), "profile"),
    (Takes::OneOf("anns|path-map"), "show"),
    (Takes::OneOf("f|g|o|tc"), "stop"),
    (Takes::OneOf("0|1|2|3"), "verbose"),
];

/// Those that tune MLton's passes, code generators and listings, and change nothing that a program does.
const TUNING: &[(Takes, &str)] = &[
    (Takes::OneOf("4|8"), "align"),
    (Takes::OneOf("native|amd64|c|llvm|x86"), "codegen"),
    (
        BOOL,
        "chunk-jump-table chunk-may-rto-self-opt chunk-must-rto-other-opt chunk-must-rto-self-opt \
         chunk-must-rto-sing-opt chunk-tail-call closure-convert-globalize closure-convert-shrink \
         codegen-fuse-op-and-chk contify-into-main debug-runtime expert force-handles-signals \
         globalize-arrays globalize-refs globalize-small-int-inf ieee-fp inline-into-main inline-leafa-loops \
         inline-leafa-repeat inline-leafb-loops inline-leafb-repeat llvm-cc10 mark-cards native-al-redundant \
         native-copy-prop native-live-stack native-move-hoist native-pic native-shuffle polyvariance \
         polyvariance-hofo profile-block profile-branch profile-raise profile-stack profile-val \
         show-basis-compact show-basis-def show-basis-flat show-types signal-check-at-limit-check \
         warn-deprecated",
    ),
    (
        Takes::Number,
        "bounce-rssa-limit bounce-rssa-live-cutoff bounce-rssa-loop-size-cutoff bounce-rssa-usage-cutoff \
         chunk-batch codegen-comments const-prop-absval-layout-depth error-threshhold globalize-small-type \
         indentation inline inline-leafa-size inline-leafb-size inline-nonrec-product inline-nonrec-small \
         layout-width loop-passes loop-unroll-limit loop-unswitch-limit max-function-size native-commented \
         native-cutoff native-live-transfer native-optimize native-split opt-fuel polyvariance-product \
         polyvariance-rounds polyvariance-small zone-cut-depth",
    ),
    (
        Takes::Word,
        "ar-script chunkify diag-pass disable-pass drop-pass enable-pass gc-check gmp-link-opt keep-pass \
         limit-check-expect llvm-aamd llvm-as llvm-as-opt llvm-as-opt-quote llvm-llc llvm-llc-opt \
         llvm-llc-opt-quote llvm-opt llvm-opt-opt llvm-opt-opt-quote math-link-opt opt-passes pi-style \
         prof-pass profile-c profile-exclude profile-il profile-include profile-tail-call-opt seed-rand \
         signal-check signal-check-expect split-types-bool ssa-passes ssa2-passes stack-check-expect \
         sxml-passes trace xml-passes",
    ),
    (
        Takes::TargetAndWord,
        "target-llvm-as-opt target-llvm-as-opt-quote target-llvm-llc-opt target-llvm-llc-opt-quote \
         target-llvm-opt-opt target-llvm-opt-opt-quote",
    ),
];

fn all() -> impl Iterator<Item = (&'static str, Takes)> {
    let groups = WITH_EFFECT.iter().chain(TUNING);
    groups.flat_map(|&(takes, names)| names.split(' ').map(move |name| (name, takes)))
}

/// `word` has the dash, and the name that is returned has not.
pub fn find(word: &str) -> Option<(&'static str, Takes)> {
    all().find(|&(name, _)| Some(name) == word.strip_prefix('-'))
}

/// The name that `word` is most likely a slip for.
pub fn nearest(word: &str) -> Option<&'static str> {
    let distances = all().map(|(name, _)| (strsim::osa_distance(name, word.trim_start_matches('-')), name));
    distances.filter(|&(distance, name)| distance <= name.len() / 4).min().map(|(_, name)| name)
}

impl Takes {
    /// What was expected instead, if the value will not do.
    pub fn check(self, value: &str) -> Result<(), String> {
        match self {
            Takes::Number if value.replacen('~', "-", 1).parse::<i64>().is_err() => Err("a number".into()),
            Takes::OneOf(choices) if !choices.split('|').any(|choice| choice == value) => {
                Err(format!("one of {}", choices.replace('|', ", ")))
            }
            _ => Ok(()),
        }
    }
}
