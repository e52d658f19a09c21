class Patterns {
    sealed interface Tree permits Leaf, Pair {}

    record Leaf(int value) implements Tree {}

    record Pair(Leaf left, Leaf right) implements Tree {}

    int value = 7;

    //@ ensures \result >= 0;
    static int guards(Tree tree) { // expect: verified
        return switch (tree) {
            case Leaf(int value) when value < 0 -> 0;
            case Leaf leaf -> leaf.value();
            case Pair(Leaf(var a), Leaf right) -> a > right.value() ? 1 : 2;
        };
    }

    //@ ensures \result == (name == null ? 0 : 1);
    static int caseNull(/*@ nullable @*/ String name) { // expect: verified
        return switch (name) {
            case null -> 0;
            default -> 1;
        };
    }

    //@ ensures true;
    static int noCaseNull(/*@ nullable @*/ String name) { // expect: violated exception
        return switch (name) {
            default -> 1;
        };
    }

    //@ ensures \result == value;
    int bindingEndsWithItsBranch(Object o) { // expect: verified
        if (o instanceof Integer value && value > 0) System.out.println(value);
        return value;
    }
}
