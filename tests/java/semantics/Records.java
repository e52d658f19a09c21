import java.util.List;

class Records {
    static final int LIMIT = 100;
    static int floor;

    record Money(long cents) {
        Money {
            if (cents < 0) throw new IllegalArgumentException("negative");
        }
    }

    record Span(int from, int to, String name) {
        Span {
            java.util.Objects.requireNonNull(name);
            if (from > to || to > LIMIT) {
                throw new IllegalArgumentException();
            }
            if (name == null || name.isBlank()) throw new IllegalArgumentException();
        }
    }

    record Shifted(int kept, int moved, int doubled, int replaced) {
        Shifted {
            if (kept < 0) throw new IllegalArgumentException();
            if (moved < 0) throw new IllegalArgumentException();
            if (doubled < 0) throw new IllegalArgumentException();
            if (replaced < 0) throw new IllegalArgumentException();
            moved--;
            doubled <<= 1;
            if (replaced == 7) replaced = -1;
        }
    }

    static class Cell {
        int value;
    }

    record Fickle(int above, Cell cell, List<String> names) {
        Fickle {
            if (above < floor) throw new IllegalArgumentException();
            if (cell.value < 0) throw new IllegalArgumentException();
            if (names.isEmpty()) throw new IllegalArgumentException();
        }
    }

    record Hidden(int n) {
        Hidden {
            int LIMIT = 200;
            if (n > LIMIT) throw new IllegalArgumentException();
        }
    }

    record Wrapping(int n) {
        Wrapping {
            if (n + 1 > 5) throw new IllegalArgumentException();
        }
    }

    //@ ensures \result >= 0;
    static long whatTheConstructorRefusesIsNoInput(Money money) { // expect: verified
        return money.cents();
    }

    //@ ensures \result > 0;
    static long whatItAllowsIs(Money money) { // expect: violated postcondition
        return money.cents();
    }

    //@ ensures \result;
    static boolean severalTests(Span span) { // expect: verified
        return span.from() <= 100 && span.name().length() > 0;
    }

    //@ ensures \result.cents() == cents;
    static Money aNewOneOwesNothingMore(long cents) { // expect: verified
        return new Money(cents);
    }

    //@ ensures \result >= 0;
    static int aComponentThatIsLeftAlone(Shifted shifted) { // expect: verified
        return shifted.kept();
    }

    //@ ensures \result >= 0;
    static int aComponentThatIsAssignedLater(Shifted shifted) { // expect: violated postcondition
        return shifted.moved();
    }

    //@ ensures \result >= 0;
    static int aComponentThatIsShiftedLater(Shifted shifted) { // expect: violated postcondition
        return shifted.doubled();
    }

    //@ ensures \result >= 0;
    static int aComponentThatIsReplacedLater(Shifted shifted) { // expect: violated postcondition
        return shifted.replaced();
    }

    //@ ensures \result >= floor;
    static int aStaticFieldMayHaveChanged(Fickle fickle) { // expect: violated postcondition
        return fickle.above();
    }

    //@ ensures \result >= 0;
    static int aFieldOfAComponentMayHaveChanged(Fickle fickle) { // expect: violated postcondition
        return fickle.cell().value;
    }

    //@ ensures \result > 0;
    static int aListMayHaveChanged(Fickle fickle) { // expect: violated postcondition
        return fickle.names().size();
    }

    //@ ensures \result <= 100;
    static int aLocalHidesAConstant(Hidden hidden) { // expect: violated postcondition
        return hidden.n();
    }

    //@ ensures \result < 5;
    static int theTestWrapsAsJavaDoes(Wrapping wrapping) { // expect: violated postcondition
        return wrapping.n();
    }
}
