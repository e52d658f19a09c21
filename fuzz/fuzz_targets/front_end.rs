//! Parses and lowers any text as a Java file with JML, and checks that the IR is well formed.
//!
//! ```sh
//! mkdir -p fuzz/corpus
//! cargo fuzz run --sanitizer none front_end fuzz/corpus tests/java -- -max_total_time=600 -timeout=10
//! ```

#![no_main]
#![expect(
    dead_code,
    unused_imports,
    reason = "the product uses more of its modules than this does"
)]

#[path = "../../src/ir/mod.rs"]
mod ir;
#[path = "../../src/java/mod.rs"]
mod java;
#[path = "../../src/jml/mod.rs"]
mod jml;
#[path = "../../src/library/mod.rs"]
mod library;
#[path = "../../src/source/mod.rs"]
mod source;
#[path = "../../src/analysis/walk.rs"]
mod walk;

use std::sync::Arc;

use ir::*;
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use source::{SourceFile, SourceTree};
use walk::Item;

const PATH: &str = "A.java";

/// As much as the product gives the front end.
const STACK_BYTES: usize = 256 << 20;

const WORDS: &str = "\\old( \\result \\forall \\exists \\sum \\max \\num_of \\reach( \\fresh( \\count \\bigint \\nothing \
    \\typeof( \\type( \\nonnullelements( ==> <==> <: .. [*] .* {| |} //@ /*@ @*/ requires ensures signals assignable \
    also old ghost model set represents invariant constraint nullable pure helper static final abstract this super \
    new null void int long char double boolean var [] ... -> :: instanceof enum record interface extends implements \
    Object String Integer 0 1L 1.5 'c' \"s\" 2147483648 + - / << >>> & == < ? : = += ++ ( ) { } ; , .";

struct OneFile([String; 1], Arc<SourceFile>);

impl SourceTree for OneFile {
    fn paths(&self) -> &[String] {
        &self.0
    }

    fn read(&self, _: &str) -> Result<Arc<SourceFile>, String> {
        Ok(self.1.clone())
    }
}

fuzz_target!(|bytes: &[u8]| {
    let file = Arc::new(SourceFile::new(PATH, String::from_utf8_lossy(bytes)));
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    thread.spawn(|| lower(file)).unwrap().join().unwrap();
});

fn lower(file: Arc<SourceFile>) {
    let workspace = Workspace::new(Arc::new(OneFile([PATH.to_owned()], file)), None);
    let methods = workspace.list(PATH).methods;
    for method in &methods {
        workspace.compile_errors(PATH, method.line);
        workspace.lower(method, Extent::Verify).iter().for_each(check);
    }
    if let Some(method) = methods.last() {
        workspace.fingerprint(method);
        workspace.lower(method, Extent::Repair).iter().for_each(check);
    }
}

/// What the back ends take for granted.
fn check(program: &Program) {
    let agree = |a: Ty, b: Ty| a == b || a.is_reference() && b.is_reference();
    assert_eq!(program.entry.parameters.len(), program.target().arity as usize);
    for kind in &program.entry.kinds {
        let count =
            program.element(kind.class).map_or(program.class(kind.class).fields.len(), |_| 1);
        assert_eq!(kind.slots.len(), count, "{}", kind.name);
    }
    for method in &program.methods {
        let mut visit = |expr: &Node| {
            assert!(program.file(expr.span).text.get(expr.span.range()).is_some());
            let takes = |callee: &MethodId, skipped: usize, args: &[Node]| {
                let callee = program.method(*callee);
                let parameters = &callee.locals[skipped..callee.arity as usize];
                parameters.len() == args.len()
                    && parameters.iter().zip(args).all(|(local, arg)| agree(local.ty, arg.ty))
            };
            let is_sound = match &expr.kind {
                ExprKind::Local(local) => agree(method.locals[local.index()].ty, expr.ty),
                ExprKind::Field(object, field) => {
                    object.ty.is_reference() && agree(program.field(*field).ty, expr.ty)
                }
                ExprKind::Index(array, index) => {
                    array.ty.is_reference() && matches!(index.ty, Ty::Int | Ty::Big)
                }
                ExprKind::Binary(BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Ushr, a, b) => {
                    a.ty != Ty::Big && b.ty.is_integer()
                }
                ExprKind::Binary(_, a, b) | ExprKind::Assign(a, b) => agree(a.ty, b.ty),
                ExprKind::Conditional(test, a, b) => {
                    test.ty == Ty::Bool && agree(a.ty, expr.ty) && agree(b.ty, expr.ty)
                }
                ExprKind::Convert(operand) => operand.ty.is_numeric() && expr.ty.is_numeric(),
                ExprKind::Call { method, args, .. } => takes(method, 0, args),
                ExprKind::New(constructor, args) => takes(constructor, 1, args),
                _ => true,
            };
            assert!(is_sound, "`{}` in {}", program.text(expr.span), method.signature);
        };
        let ensures =
            method.contract.cases.iter().flat_map(|case| &case.ensures).map(|clause| &clause.expr);
        let specs = walk::preconditions(&method.contract).chain(ensures).map(Item::Expr);
        specs.chain(walk::body(method)).for_each(|item| item.exprs(&mut visit));
    }
}

// Changes to bytes seldom get past the parser, so most changes are to whole words and lines.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut random = fastrand::Rng::with_seed(seed.into());
    if size == 0 || random.u8(..8) == 0 {
        return fuzzer_mutate(data, size, max_size);
    }
    let by_lines = random.u8(..4) == 0;
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\\');
    let joins = |a: &u8, b: &u8| {
        if by_lines { *a != b'\n' } else { is_word(a) && is_word(b) || b.is_ascii_whitespace() }
    };
    let mut pieces: Vec<&[u8]> = data[..size].chunk_by(joins).collect();
    let (at, other) = (random.usize(..pieces.len()), pieces[random.usize(..pieces.len())]);
    let word = format!(" {} ", random.choice(WORDS.split(' ').collect::<Vec<_>>()).unwrap());
    match random.u8(..6) {
        0 => drop(pieces.remove(at)),
        1 => pieces.insert(at, other),
        2 => pieces.insert(at, word.as_bytes()),
        3 => pieces[at] = word.as_bytes(),
        _ => pieces[at] = other,
    }
    let mutant = pieces.concat();
    let size = mutant.len().min(max_size);
    data[..size].copy_from_slice(&mutant[..size]);
    size
});
