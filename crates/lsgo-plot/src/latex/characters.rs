//! Each character in the commands that LaTeX has without a package.

use unicode_normalization::UnicodeNormalization;

use super::width;

/// How to write one character.
pub(super) struct Spelling {
    pub(super) code: String,
    /// At most its width, in em.
    pub(super) width: f64,
}

/// Characters that have a meaning to TeX, or a command of their own.
#[rustfmt::skip]
const IN_TEXT: &[(char, &str)] = &[
    ('\\', r"\textbackslash{}"), ('~', r"\textasciitilde{}"), ('^', r"\textasciicircum{}"),
    ('<', r"\textless{}"), ('>', r"\textgreater{}"), ('|', r"\textbar{}"),
    ('"', r"\texttt{\char34}"), ('`', r"\textasciigrave{}"), ('\'', r"\textquotesingle{}"),
    ('&', r"\&"), ('%', r"\%"), ('$', r"\$"), ('#', r"\#"), ('_', r"\_"), ('{', r"\{"), ('}', r"\}"),
    // After the end of a row, these would be read as its options.
    ('[', "{[}"), ('*', "{*}"),
    ('‐', "-"), ('–', "--"), ('—', "---"), ('…', r"\dots{}"),
    ('¹', r"\textsuperscript{1}"), ('²', r"\textsuperscript{2}"), ('³', r"\textsuperscript{3}"),
    // Greek letters that look like Latin ones have no command.
    ('Α', "A"), ('Β', "B"), ('Ε', "E"), ('Ζ', "Z"), ('Η', "H"), ('Ι', "I"), ('Κ', "K"), ('Μ', "M"),
    ('Ν', "N"), ('Ο', "O"), ('Ρ', "P"), ('Τ', "T"), ('Χ', "X"), ('ο', "o"),
];

/// Characters that exist only in formulas.
#[rustfmt::skip]
const IN_MATH: &[(char, &str)] = &[
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ε', "varepsilon"),
    ('ϵ', "epsilon"), ('ζ', "zeta"), ('η', "eta"), ('θ', "theta"), ('ϑ', "vartheta"), ('ι', "iota"),
    ('κ', "kappa"), ('λ', "lambda"), ('μ', "mu"), ('ν', "nu"), ('ξ', "xi"), ('π', "pi"),
    ('ρ', "rho"), ('σ', "sigma"), ('ς', "varsigma"), ('τ', "tau"), ('υ', "upsilon"),
    ('φ', "varphi"), ('ϕ', "phi"), ('χ', "chi"), ('ψ', "psi"), ('ω', "omega"),
    ('Γ', "Gamma"), ('Δ', "Delta"), ('∆', "Delta"), ('Θ', "Theta"), ('Λ', "Lambda"), ('Ξ', "Xi"),
    ('Π', "Pi"), ('Σ', "Sigma"), ('Υ', "Upsilon"), ('Φ', "Phi"), ('Ψ', "Psi"), ('Ω', "Omega"),
    ('±', "pm"), ('∓', "mp"), ('×', "times"), ('÷', "div"), ('·', "cdot"), ('⋅', "cdot"),
    ('−', "mathord-"), ('≤', "leq"), ('≥', "geq"), ('≠', "neq"), ('≈', "approx"), ('∼', "sim"),
    ('∞', "infty"), ('∂', "partial"), ('∇', "nabla"), ('√', "surd"), ('∈', "in"), ('ℓ', "ell"),
    ('→', "rightarrow"), ('←', "leftarrow"), ('↔', "leftrightarrow"), ('↑', "uparrow"),
    ('↓', "downarrow"), ('⊕', "oplus"), ('⊗', "otimes"), ('′', "prime"), ('•', "bullet"),
];

/// Combining marks, and their accents.
#[rustfmt::skip]
const ACCENTS: &[(char, char)] = &[
    ('\u{300}', '`'), ('\u{301}', '\''), ('\u{302}', '^'), ('\u{303}', '~'), ('\u{304}', '='),
    ('\u{306}', 'u'), ('\u{307}', '.'), ('\u{308}', '"'), ('\u{30a}', 'r'), ('\u{30b}', 'H'),
    ('\u{30c}', 'v'), ('\u{323}', 'd'), ('\u{326}', 'c'), ('\u{327}', 'c'), ('\u{331}', 'b'),
];

/// Beyond ASCII, what LaTeX reads as it is in its default font encoding.
const NATIVE: &str =
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿıŁłŒœ¡¿§¶°©®™£€†‡‘’“”";

/// What it has only in the encoding T1.
const IN_T1: &str = "ĄąĘęĮįŲųÐðĐđÞþŊŋ«»‹›„‚";

/// The code point's digits, and the brackets and `U+` around them, are narrower than this.
const CODE_POINT_WIDTH: f64 = 6.0;

fn look_up<T: Copy>(table: &[(char, T)], character: char) -> Option<T> {
    table.iter().find(|entry| entry.0 == character).map(|entry| entry.1)
}

pub(super) fn spell(character: char) -> Spelling {
    direct(character).or_else(|| decomposed(character)).unwrap_or_else(|| code_point(character))
}

fn direct(character: char) -> Option<Spelling> {
    let code = if let Some(code) = look_up(IN_TEXT, character) {
        code.to_owned()
    } else if let Some(name) = look_up(IN_MATH, character) {
        format!("$\\{name}$")
    } else if character.is_whitespace() {
        " ".to_owned()
    } else if character.is_ascii_graphic() || NATIVE.contains(character) {
        character.to_string()
    } else if IN_T1.contains(character) {
        format!(r"{{\fontencoding{{T1}}\selectfont {character}}}")
    } else {
        return None;
    };
    Some(Spelling { code, width: width::of_character(character) })
}

/// A letter with accents, or a variant of other characters such as a ligature or a subscript.
fn decomposed(character: char) -> Option<Spelling> {
    let mut whole = Spelling { code: String::new(), width: 0.0 };
    let mut parts = std::iter::once(character).nfkd().peekable();
    while let Some(base) = parts.next() {
        let Spelling { mut code, width } = direct(base)?;
        let mut accents = Vec::new();
        while let Some(accent) = parts.peek().and_then(|&mark| look_up(ACCENTS, mark)) {
            accents.push(accent);
            parts.next();
        }
        // An accent above needs a bare letter, and Unicode lists those below first.
        for accent in accents.into_iter().rev() {
            code = format!("\\{accent}{{{code}}}");
        }
        whole.code += &code;
        whole.width += width;
    }
    Some(whole)
}

/// XeLaTeX and LuaLaTeX, which have `\Umathchar`, can take the character from the document's font.
fn code_point(character: char) -> Spelling {
    let name = format!("{{[U+{:04X}]}}", u32::from(character));
    let code = match character.is_control() {
        true => name,
        false => format!(r"\ifdefined\Umathchar {character}\else{name}\fi{{}}"),
    };
    Spelling { code, width: CODE_POINT_WIDTH }
}
