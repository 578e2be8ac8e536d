//! The pages and the plots, as Chromium lays them out.

use std::process::Command;

use serde_json::{Value, json};

use crate::studies::{Desk, LABEL};

/// Reports on the document that it is appended to.
const INSPECTOR: &str = r#"<script>addEventListener('load', () => {
    document.querySelectorAll('details').forEach(details => details.open = true);
    document.querySelectorAll('section').forEach(section => section.style.contentVisibility = 'visible');
    const all = selector => [...document.querySelectorAll(selector)];
    const sticksOut = text => {
        const [inner, outer] = [text, text.ownerSVGElement].map(element => element.getBoundingClientRect());
        return inner.left < outer.left || inner.right > outer.right || inner.bottom > outer.bottom;
    };
    document.documentElement.innerHTML = '<body>' + encodeURIComponent(JSON.stringify({
        headings: all('h2').map(heading => heading.textContent),
        plots: all('svg').length,
        lines: all('path[fill=none]').filter(line => line.getTotalLength() > 100).length,
        texts: [...new Set(all('td, svg text').map(element => element.textContent))],
        clipped: all('svg text').filter(sticksOut).length,
        injected: all('#x').length,
        requests: performance.getEntriesByType('resource').length + all('[src], [href^=http]').length,
        scrollsSideways: document.documentElement.scrollWidth > innerWidth,
    }));
})</script>"#;

fn render(desk: &Desk, file: &str, width: u32) -> String {
    let output = Command::new("chromium")
        .args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--dump-dom",
        ])
        .arg(format!("--window-size={width},900"))
        .arg(format!("--user-data-dir={}", desk.0.path().join("profile").display()))
        .arg(desk.0.path().join(file))
        .output();
    String::from_utf8(output.expect("these tests need chromium").stdout).unwrap()
}

fn inspect(desk: &Desk, file: &str, width: u32) -> Value {
    desk.write("inspected.html", desk.read(file) + INSPECTOR);
    let page = render(desk, "inspected.html", width);
    let mut pieces = page.split("<body>").nth(1).unwrap().split('<').next().unwrap().split('%');
    let mut bytes = pieces.next().unwrap().as_bytes().to_vec();
    for (code, rest) in pieces.map(|piece| piece.split_at(2)) {
        bytes.extend([u8::from_str_radix(code, 16).unwrap()].into_iter().chain(rest.bytes()));
    }
    let facts: Value = serde_json::from_slice(&bytes).unwrap();
    let faults =
        ["clipped", "injected", "requests", "scrollsSideways"].map(|key| facts[key].clone());
    assert_eq!(faults, [json!(0), json!(0), json!(0), json!(false)], "{file} at {width}");
    facts
}

fn shows(facts: &Value, text: &str) -> bool {
    facts["texts"].as_array().unwrap().contains(&json!(text))
}

#[test]
fn the_report_ranks_first_draws_every_line_and_keeps_labels_as_text() {
    let desk = Desk::new(3);
    desk.lsgo("study study.toml --out out");
    desk.lsgo("report out");
    for width in [1400, 500] {
        let facts = inspect(&desk, "out/report.html", width);
        assert_eq!(
            (&facts["headings"][0], &facts["plots"], &facts["lines"]),
            (&json!("Ranking"), &json!(2), &json!(6))
        );
        assert!(shows(&facts, LABEL));
    }
    let plot = render(&desk, "out/plots/cec2010_f9_d10.svg", 800);
    assert!(plot.contains("a_b 5%") && !plot.contains("parsererror"), "{plot}");
}

#[test]
fn one_run_and_one_grouping_are_drawn() {
    let desk = Desk::new(1);
    desk.lsgo("run cec2013:f4 --dimension 100 --algorithm cbcc2-dg --seed 1 --report run.html");
    let facts = inspect(&desk, "run.html", 1400);
    assert!(
        facts["plots"] == 2
            && shows(&facts, "finding the groups")
            && shows(&facts, "separable part"),
        "{facts}"
    );
    desk.lsgo("group cec2013:f8 --method dg --plot matrix.html");
    let facts = inspect(&desk, "matrix.html", 1400);
    assert!(
        ["found", "true", "missed", "wrongly joined"].iter().all(|text| shows(&facts, text)),
        "{facts}"
    );
}

#[test]
fn a_plan_shows_its_routes_and_keeps_names_as_text() {
    let desk = Desk::new(1);
    desk.write(
        "roads.csv",
        "from,to,cost,demand,name\nd,<i id=x>,3,1,<i id=x>\n<i id=x>,b,4,1\nb,d,5,1\nd,d,1,0",
    );
    desk.write("points.csv", "vertex,x,y\nd,0,0\n<i id=x>,3,0\nb,3,4");
    for flags in ["", " --coordinates points.csv"] {
        desk.lsgo(&format!(
            "carp roads.csv --depot d --capacity 2 --iterations 99 --report plan.html{flags}"
        ));
        for width in [500, 1400] {
            let page = inspect(&desk, "plan.html", width);
            assert_eq!(
                (&page["headings"], &page["plots"]),
                (&json!(["Routes", "Directions"]), &json!(2))
            );
        }
        assert_eq!(desk.read("plan.html").matches("<title>route ").count(), 2);
    }
}
