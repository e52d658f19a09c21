//! Random method bodies that `javac` accepts and that always end.

use fastrand::Rng;

const START: &str = "int x = i(a), y = small(b); long n = l(c); byte t = (byte) i(b); \
    short h = (short) a; char k = ch(c); float u = f(b); double w = d(a); boolean p = c % 2 == 0; \
    int[] v = {1, x, y}; long[][] m = new long[2][2]; String z = \"\"; Integer o = y; \
    Cell e = new Doubler(new Cell()); Colour q = Colour.RED; long seen = 0;\n";

const END: &str = "long[] all = {seen, x, y, n, t, h, k, bits(u), bits(w), p ? 1 : 0, v[0], v[1], v[2], \
    m[0][1], m[1][0], z.hashCode(), o, e.value, e.tiny, e.next == null ? -1 : e.next.value, q.ordinal()};\n\
    long hash = 0; for (long part : all) hash = hash * 1000003 + part; return hash;";

// In a template, `#` and a letter stand for a random piece; see `Generator::piece`.
const INT_LEAVES: &str =
    "x|y|t|h|k|x|y|0|1|-1|5|33|'a'|0x7fffffff|-2147483648|v.length|e.value|o|x++|--y|t++|k--";
const INTS: &[&str] = &[
    "(#i #a #i)",
    "(#i #a #i)",
    "(#i #s #l)",
    "(#i #b #i)",
    "(- #i)",
    "(~#i)",
    "(#p ? #i : #i)",
    "((int) +#n)",
    "((byte) +#n)",
    "((char) +#n)",
    "((short) +#n)",
    "v[#i & 1]",
    "v[#i % 4]",
    "(x = #i)",
    "(y += #n)",
    "e.step(#i)",
    "risky(#i)",
    "depth(#i & 3)",
    "total(#i, #i)",
    "Math.abs(#i)",
    "z.length()",
    "e.next.value",
    "(v[y & 1]++)",
    "(++e.tiny)",
    "new Point(#i, z).x()",
    "(o++)",
    "(switch (#i & 3) { case 0, 1 -> #i; case 2 -> { y++; yield #i; } default -> #i; })",
    "(switch (q) { case RED -> #i; case GREEN -> 2; case BLUE -> #i; })",
    "((IntUnaryOperator) g#u -> c - 7).applyAsInt(#i)",
];
const LONG_LEAVES: &str = "n|n|x|1L|64L|-1L|0x8000000000000000L|m[0][1]|n--";
const LONGS: &[&str] = &[
    "(#l #a #l)",
    "(#l #a #i)",
    "(#l #s #i)",
    "(#l #b #l)",
    "((long) #n)",
    "(#p ? #l : #i)",
    "(~#l)",
    "m[#i & 1][0]",
];
const REAL_LEAVES: &str = "u|w|u|w|0.1|0.1f|-0.0|3f|1e308|u++";
const REALS: &[&str] = &[
    "(#d #a #n)",
    "(#n #a #d)",
    "(- #d)",
    "((float) #n)",
    "((double) #n)",
    "(#p ? #d : #n)",
    "Math.sqrt(#n)",
];
const TEST_LEAVES: &str =
    "p|p|(x < y)|(y > 1)|(e.next == null)|(e instanceof Doubler)|z.isEmpty()|(q == Colour.RED)";
const TESTS: &[&str] = &[
    "(#n #c #n)",
    "(+#i #c #i)",
    "(#p && #p)",
    "(#p || #p)",
    "(#p #b #p)",
    "(!#p)",
    "(#p == #p)",
    "(p = #p)",
    "(e instanceof Doubler g#u && #p)",
];
const STEPS: &[&str] = &[
    "x = #i;",
    "n = #l;",
    "w = #n;",
    "p = #p;",
    "p #b= #p;",
    "#v #a= #n;",
    "#v #a= #n;",
    "#w #b= #l;",
    "#w #s= #i;",
    "#v++;",
    "seen = seen * 31 + #l;",
    "z += #i;",
    "z = #p + z + #l + 'c';",
    "o = +#i;",
    "o += #i;",
    "e = #p ? e : new Doubler(e);",
    "if (#p) e.next = null;",
    "q = Colour.values()[#i & 3];",
    "m[1] = m[#i & 1];",
    "if (#p) e = (Doubler) e.next;",
    "v = v.clone();",
    "if (#p) throw new IllegalStateException();",
    "seen += new int[#i % 5].length;",
    "if (#p && #p) return #l;",
    "#j",
    "#j",
];
const BLOCKS: &[&str] = &[
    "if (#p) {#B}",
    "if (#p) {#B} else {#B}",
    "for (int r#U = 0; r#R < 3; r#R++) {#L}",
    "{ int r#U = 0; while (r#R++ < 2 && #p) {#L} }",
    "{ int r#U = 0; do {#L} while (++r#R < (y & 3)); }",
    "for (int r#U : v) { seen += r#R; #L}",
    "outer#U: for (int r#R = 0; r#R < 2; r#R++) { for (int g#u : v) { if (#p) continue outer#R; #L if (#p) break outer#R; } }",
    "switch (#i % 4) { case 0: #B case 1: #B break; default: #B case -1: #B}",
    "switch (z) { case \"\" -> {#B} case \"0\", \"1\" -> {#B} default -> {#B} }",
    "try {#B} catch (ArithmeticException | IndexOutOfBoundsException g#u) {#B}",
    "try { risky(x); #B} catch (Oops r#U) { seen += r#R.code; #B} catch (RuntimeException g#u) {#B}",
    "try {#B} finally {#B}",
];

/// A body with the parameters `a`, `b` and `c` that returns a digest of all its variables.
pub(super) fn body(random: &mut Rng) -> String {
    let mut generator = Generator { random, names: 0, loops: 0 };
    // Most statements are guarded, so that one exception does not hide all that follows it.
    let guarded = "try {#S} catch (Exception g#u) { seen = seen * 7 + 1; }\n";
    let template = format!("{START}{}#S\n{END}", guarded.repeat(5));
    generator.expand(&template, 3)
}

struct Generator<'a> {
    random: &'a mut Rng,
    names: u32,
    /// How many loops enclose what is being written.
    loops: u32,
}

impl Generator<'_> {
    fn expand(&mut self, template: &str, depth: u32) -> String {
        let mut parts = template.split('#');
        let mut text = parts.next().unwrap_or_default().to_owned();
        let mut remembered = String::new();
        for part in parts {
            let (letter, rest) = part.split_at(1);
            if letter == "U" {
                remembered = self.piece("u", depth);
            }
            text += &if matches!(letter, "U" | "R") {
                remembered.clone()
            } else {
                self.piece(letter, depth)
            };
            text += rest;
        }
        text
    }

    fn piece(&mut self, letter: &str, depth: u32) -> String {
        match letter {
            "i" => self.expression(INT_LEAVES, INTS, depth),
            "l" => self.expression(LONG_LEAVES, LONGS, depth),
            "d" => self.expression(REAL_LEAVES, REALS, depth),
            "p" => self.expression(TEST_LEAVES, TESTS, depth),
            "n" => self.one_of(&["#i", "#i", "#l", "#d"], depth),
            "a" => self.one_of(&["+", "-", "*", "+", "-", "*", "/", "%"], depth),
            "b" => self.one_of(&["&", "|", "^"], depth),
            "s" => self.one_of(&["<<", ">>", ">>>"], depth),
            "c" => self.one_of(&["<", "<=", ">", ">=", "==", "!="], depth),
            "w" => self.one_of(&["x", "n", "t", "h", "k", "v[#i & 1]", "e.tiny"], depth),
            "v" => self.one_of(&["#w", "#w", "u", "w"], depth),
            "j" if self.loops > 0 => self.one_of(&["if (#p) break;", "if (#p) continue;"], depth),
            "j" => "seen++;".to_owned(),
            "S" if depth > 1 && self.random.bool() => self.one_of(BLOCKS, depth - 1),
            "S" => self.one_of(STEPS, 2),
            "B" => self.one_of(&[" #S ", " #S #S "], depth),
            "L" => {
                self.loops += 1;
                let body = self.piece("B", depth);
                self.loops -= 1;
                body
            }
            "u" => {
                self.names += 1;
                self.names.to_string()
            }
            _ => unreachable!("no piece is called {letter}"),
        }
    }

    fn one_of(&mut self, templates: &[&str], depth: u32) -> String {
        let template = templates[self.random.usize(..templates.len())];
        self.expand(template, depth)
    }

    fn expression(&mut self, leaves: &str, inner: &[&str], depth: u32) -> String {
        if depth == 0 || self.random.u8(..4) == 0 {
            let leaf = self.one_of(&leaves.split('|').collect::<Vec<_>>(), 0);
            return if leaf.contains(['+', '-']) { format!("({leaf})") } else { leaf };
        }
        self.one_of(inner, depth - 1)
    }
}
