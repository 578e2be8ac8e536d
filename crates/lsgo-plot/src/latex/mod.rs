//! Text and tables for LaTeX. They need no package, and compile under pdfLaTeX whatever they hold.

mod characters;
mod fit;
mod width;

use unicode_normalization::UnicodeNormalization;

use self::characters::spell;

/// In prose, a longer word may be broken anywhere.
const LONGEST_WORD: usize = 24;

/// `text` for LaTeX, in any font encoding and at any place in a table's row. A character that
/// LaTeX's own fonts lack shows under pdfLaTeX as its code point, such as `[U+4E2D]`.
pub fn escape(text: &str) -> String {
    let mut out = String::new();
    let mut last = None;
    for character in text.nfc() {
        let spelled = spell(character).code;
        // Two hyphens would merge into a dash, and two commas into a quotation mark.
        if last.is_some_and(|last| matches!(last, '-' | ',') && spelled.starts_with(last)) {
            out.push_str("{}");
        }
        last = spelled.chars().last();
        out.push_str(&spelled);
    }
    out
}

/// Like [`latex`](escape), but with places to break a word that could be longer than a line.
#[doc(hidden)]
pub fn prose(text: &str) -> String {
    let word = |word: &str| {
        let characters: Vec<char> = word.nfc().collect();
        if word.is_ascii() && characters.len() <= LONGEST_WORD {
            return escape(word);
        }
        let pieces = characters.chunks(4).map(|piece| escape(&String::from_iter(piece)));
        pieces.collect::<Vec<_>>().join(r"\hspace{0pt}")
    };
    text.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// A `tabular` with these `columns`, from lines whose cells are joined already.
pub(crate) fn tabular(columns: &str, titles: &str, rows: &[String]) -> String {
    let rows: String = rows.iter().map(|row| format!("{row} \\\\\n")).collect();
    format!(
        "\\begin{{tabular}}{{{columns}}}\n\\hline\n{titles} \\\\\n\\hline\n{rows}\\hline\n\\end{{tabular}}\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_stays_text() {
        assert_eq!(escape("a_b & 5% {x}--,,"), r"a\_b \& 5\% \{x\}-{}-,{},");
        assert_eq!(escape("1–2 –- a\nb"), "1--2 --{}- a b");
        assert_eq!(escape("(μ,λ)-ES"), r"($\mu$,$\lambda$)-ES");
    }

    #[test]
    fn accents_are_kept_however_they_were_typed() {
        assert_eq!([escape("é"), escape("e\u{301}")], ["é"; 2]);
        assert_eq!(escape("ệ"), r"\d{\^{e}}");
    }

    #[test]
    fn what_the_fonts_lack_is_named_and_left_to_unicode_engines() {
        assert_eq!(escape("中"), r"\ifdefined\Umathchar 中\else{[U+4E2D]}\fi{}");
        assert_eq!(escape("\u{7f}"), "{[U+007F]}");
    }
}
