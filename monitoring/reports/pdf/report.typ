// Sets a report from its blocks. Every text arrives as a string in JSON, so none can become markup.
#let report = json(bytes(sys.inputs.report))

#let (accent, mid, soft) = (rgb("#0c5c4c"), rgb("#a5c9be"), rgb("#e8f1ed"))
#let (ink, muted, rule, alarm) = (rgb("#18211e"), rgb("#56625d"), rgb("#dedcd3"), rgb("#a3261b"))
// Fonts for the scripts that the bundled ones lack, each held to the characters that it was chosen for.
#let fallbacks = json(bytes(sys.inputs.fallbacks)).map(font => (name: font.name, covers: regex(font.covers)))
#let sans = ("IBM Plex Sans", ..fallbacks, "DejaVu Sans", "STIX Two Math")
#let serif = ("Source Serif 4", ..sans)
#let small(body) = text(size: 8pt, fill: muted, body)

#set document(title: report.title + ": " + report.project)
#set text(font: sans, size: 9.5pt, fill: ink, lang: "en", hyphenate: false, ligatures: false)
#set par(leading: 0.62em, spacing: 0.95em)
#set page(
  paper: "a4",
  margin: (x: 21mm, top: 24mm, bottom: 22mm),
  header: context if here().page() > 1 {
    let status = text(fill: if report.is_draft { alarm } else { muted }, report.status)
    small(grid(columns: (1fr, auto), gutter: 2em, report.title, status))
  },
  footer: context text(size: 7pt, fill: muted, grid(
    columns: (1fr, auto),
    [Fingerprint #report.fingerprint], [Page #counter(page).display("1 of 1", both: true)],
  )),
  background: if report.is_draft { rotate(-40deg, text(size: 120pt, weight: 600, fill: rgb("#f8f5f3"))[DRAFT]) },
)
#show heading.where(level: 1): it => block(above: 2.1em, below: 0.9em, sticky: true, {
  text(font: serif, size: 15pt, weight: 560, fill: accent, it.body)
})
#show heading.where(level: 2): it => block(above: 1.7em, below: 0.75em, sticky: true, text(size: 10.5pt, weight: 600, it.body))
#show heading.where(level: 3): it => block(above: 1.5em, below: 0.7em, sticky: true, {
  text(size: 9.5pt, weight: 600, fill: accent, it.body)
})
#show outline.entry.where(level: 1): set text(weight: 600)
#show math.equation: set text(font: ("STIX Two Math", ..sans), size: 10pt)
// A word that is longer than a cell may break anywhere. Scripts without spaces have their own rules for that.
#show regex("[^\s\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]{41,}"): it => it.text.clusters().map(box).join()

#let token(tag, sign) = {
  if tag == "mi" and sign.clusters().len() == 1 { return math.italic(sign) }
  if tag != "mo" { return math.upright(text(sign.replace("\u{202f}", "\u{a0}"))) }
  if sign == "," { return [,] + h(0.3em) }
  if sign == "∑" { return text(size: 0.8em, sym.sum) }
  if sign in "()⌊⌋" { return symbol(sign) }
  h(0.25em) + text(sign) + h(0.25em)
}
// From MathML, as a tree of tags and their children.
#let formula(node) = {
  let (tag, ..parts) = node
  if tag in ("mi", "mn", "mo", "mtext") { return token(tag, parts.at(0, default: "")) }
  let tags = parts.map(part => part.at(0))
  if tags == ("mo", "mtable") {
    return math.cases(..parts.at(1).slice(1).map(row => row.slice(1).map(formula).join(h(1em))))
  }
  let inner = parts.map(formula)
  if tag == "msub" { return math.attach(inner.at(0), b: inner.at(1)) }
  if tag == "msup" { return math.attach(inner.at(0), t: inner.at(1)) }
  if tag == "mfrac" { return math.frac(..inner) }
  if tag == "msqrt" { return math.sqrt(inner.join()) }
  if tags.len() == 3 and (tags.first(), tags.last()) == ("mo", "mo") { math.lr(inner.join()) } else { inner.join() }
}
#let typeset(node) = {
  set text(top-edge: "bounds", bottom-edge: "bounds")
  box(math.equation(math.display(formula(node))))
}
#let fitted(body, width) = context {
  let own = measure(body).width
  if own > width { box(scale(width / own * 100%, reflow: true, body)) } else { body }
}
#let paragraphs(words) = words.split(regex("\n\s*\n")).join(parbreak())
#let cell(value) = {
  if type(value) == array { return math.equation(formula(value)) }
  if type(value) != dictionary { return paragraphs(str(value)) }
  if value.at("kind", default: "") == "unwritten" { return text(fill: muted, value.text) }
  let note = if value.note != "" { text(size: 0.94em, fill: muted, paragraphs(value.note)) }
  if value.text == "" or note == none { paragraphs(value.text) + note } else { paragraphs(value.text) + linebreak() + note }
}

#let setters = (
  heading: each => heading(level: each.level, each.text),
  paragraph: each => par(each.text),
  aside: each => block(sticky: each.leads, text(size: 8.5pt, fill: muted, each.text)),
  unwritten: each => block(text(size: 8.5pt, fill: muted, each.text)),
  quote: each => block(inset: (left: 9pt, y: 3pt), stroke: (left: 2pt + mid), {
    paragraphs(each.text)
    if each.by != "" { linebreak() + small(each.by) }
  }),
  facts: each => table(
    columns: (44mm, 1fr), stroke: (_, _) => (bottom: 0.5pt + rule),
    inset: (x, _) => (left: 0pt, right: if x == 0 { 8pt } else { 0pt }, y: 4.5pt),
    ..each.rows.map(((name, value)) => (text(fill: muted, name), cell(value))).flatten(),
  ),
  table: each => block(breakable: not each.is_kept_whole, {
    set text(size: if each.is_compact { 7pt } else { 8.5pt }, number-width: "tabular")
    let last = if each.has_total { each.rows.len() } else { -1 }
    show table.cell: it => if it.y in (0, last) { set text(weight: 600); it } else { it }
    table(
      columns: each.columns.map(column => column.points * 1fr),
      align: each.columns.map(column => if column.numeric { right } else { left }),
      inset: if each.is_compact { (x: 2.5pt, y: 3.5pt) } else { (x: 5pt, y: 4.5pt) },
      fill: (_, y) => if y == 0 { soft },
      stroke: (_, y) => (bottom: if y == last - 1 { 0.7pt + muted } else { 0.5pt + rule }),
      table.header(..each.columns.map(column => column.title)),
      ..each.rows.zip(each.may_split).map(((row, may-split)) => {
        row.map(value => table.cell(breakable: may-split, cell(value)))
      }).flatten(),
    )
  }),
  step: each => block(breakable: false, spacing: 1.3em, inset: (left: 9pt, y: 1pt), stroke: (left: 0.7pt + mid), {
    let title = text(weight: 600, each.label) + h(0.6em) + small(each.subject)
    grid(columns: (1fr, auto), gutter: 1em, title, fitted(small(each.citation), 85mm))
    for (at, line) in each.lines.enumerate() {
      let side = if at == 0 { typeset(each.symbol) } else { hide(typeset(each.symbol)) }
      let pieces = line.map(piece => fitted(typeset(piece), 140mm)).join(sym.zws)
      block(spacing: 0.7em, par(leading: 0.7em, hanging-indent: 18mm, side + pieces))
    }
    for note in each.notes { block(above: 0.6em, small(note)) }
  }),
  bars: each => block(breakable: false, {
    set text(size: 8.5pt, number-width: "tabular")
    let ends = (0, ..each.rows.map(row => (row.start, row.end))).flatten()
    let (low, high) = (calc.min(..ends), calc.max(..ends))
    let share(value) = (value - low) / calc.max(high - low, 1e-9) * 100%
    let tones = (strong: accent, plain: mid, faint: rgb("#c2c8c4"))
    grid(
      columns: (50mm, 1fr, auto), column-gutter: 8pt, row-gutter: 4pt,
      align: (left + horizon, left + horizon, right + horizon),
      ..each.rows.map(row => {
        let (from, to) = (share(calc.min(row.start, row.end)), share(calc.max(row.start, row.end)))
        let weight = if row.tone == "strong" { 600 } else { 400 }
        let bar = place(dx: from, rect(width: to - from, height: 11pt, fill: tones.at(row.tone)))
        (text(weight: weight, row.label), box(width: 100%, height: 11pt, bar), text(weight: weight, row.figure))
      }).flatten(),
    )
  }),
)

#text(fill: accent, weight: 600, tracking: 0.08em, upper(report.title))
#block(above: 1.2em, below: 1em, par(leading: if fallbacks == () { 0.4em } else { 1.4em }, text(font: serif, size: 24pt, weight: 560, report.project)))
#text(size: 11pt, fill: muted, report.subtitle)
#block(width: 100%, fill: soft, inset: 12pt, above: 1.6em, below: 1.4em, {
  text(font: serif, size: 20pt, weight: 560, fill: accent, report.headline)
  block(above: 0.9em, small(report.caveat))
})
#(setters.facts)((rows: report.facts))
#v(1em)
#outline(title: text(size: 12pt)[Contents], depth: 1)
#pagebreak()
#for each in report.blocks { setters.at(each.kind)(each) }
