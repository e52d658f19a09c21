import java.util.*;

class Bounds {
    interface Meter {
        //@ ensures 0 <= \result && \result <= 100;
        /*@ pure @*/ int level();

        //@ assignable \nothing;
        void ping();

        void reset();

        //@ ensures true;
        void anything();
    }

    static class Stack {
        final int[] items = new int[100];
        int top;
        //@ invariant 0 <= top && top <= items.length;

        //@ ensures top == \old(top) + 1 || top == 100;
        void pushPastTheEnd(int item) { // expect: violated exception fixed
            if (top <= 100) items[top++] = item;
        }
    }

    static class Node {
        /*@ nullable @*/ Node next;
    }

    int count;

    //@ ensures \result <= 200;
    static int usesContractOfCallee(Meter m) { // expect: verified
        return m.level() * 2;
    }

    //@ ensures \result == 0;
    static int pureCalleeRepeatsItself(Meter m) { // expect: verified
        return m.level() - m.level();
    }

    //@ ensures \result < 100;
    static int restsOnAbstraction(Meter m) { // expect: unknown
        return m.level();
    }

    //@ ensures count == \old(count);
    void calleeKeepsItsFrame(Meter m) { // expect: verified
        m.ping();
    }

    //@ ensures count == \old(count);
    void calleeMayWriteAnything(Meter m) { // expect: unknown
        m.anything();
    }

    //@ ensures true;
    void calleeWithNoContract(Meter m) { // expect: unsupported
        m.reset();
    }

    //@ requires \reach(n, Node, next).int_size() == 7;
    //@ ensures \result;
    static boolean scopeGrowsToFit(Node n) { // expect: violated postcondition
        return n.next.next == null;
    }

    //@ requires 0 <= n && n <= 20;
    //@ ensures \result == n;
    static int unrollGrowsToFit(int n) { // expect: violated postcondition fixed
        int total = 0;
        for (int i = 0; i < n; i++) total += i == 17 ? 0 : 1;
        return total;
    }

    //@ requires n >= 40;
    //@ ensures \result == n;
    static int everyInputNeedsManyRounds(int n) { // expect: verified
        int i = 0;
        while (i < n) i++;
        return i;
    }

    //@ ensures \result == a * b + a * c;
    static long hardArithmetic(int a, short b, short c) { // expect: verified narrowed
        return (long) a * (b + c);
    }

    //@ ensures \result >= 0;
    static int unsupportedOnOnePath(int n) { // expect: violated postcondition
        if (n > 5) return Thread.activeCount();
        return n;
    }

    //@ ensures \result == set.size();
    static int anyOrderOfASet(Set<String> set) { // expect: verified
        int n = 0;
        for (String s : set) n++;
        return n;
    }

    static final int[] TABLE = {500, 900};

    //@ ensures \result;
    static boolean comparedWithATable(int n) { // expect: violated
        return n != TABLE[1];
    }

    //@ requires a.startsWith("Prod") && b.startsWith("Prod") && !a.equals(b);
    //@ ensures \result;
    static boolean comparedWithALiteral(String a, String b) { // expect: violated
        return false;
    }

    abstract static class Move {
        abstract int cost();
    }

    static class Plain extends Move {
        int cost() { return 0; }
    }

    static class Check extends Move {
        final Move base;

        Check(Move base) { this.base = base; }

        //@ ensures \result == 0;
        int cost() { // expect: verified
            return base.cost();
        }
    }

    //@ requires -1000 < degrees && degrees < 1000;
    //@ ensures 0 <= \result && \result < 360;
    static float aRemainderKeepsItsSign(float degrees) { // expect: violated
        return degrees % 360;
    }

    //@ requires 0 <= degrees && degrees < 1000;
    //@ ensures 0 <= \result && \result < 360;
    static float aRemainderIsSmall(float degrees) { // expect: verified
        return degrees % 360;
    }

    static class Ring {
        final /*@ nullable @*/ Ring next;

        Ring(/*@ nullable @*/ Ring next) { this.next = next == null ? this : next; }

        //@ ensures \result;
        boolean aConstructorCanTieAFinalLink() { // expect: violated
            return next != this;
        }
    }

    static class Relay {
        final /*@ nullable @*/ Relay next;

        Relay(/*@ nullable @*/ Relay given) {
            given = this;
            next = given;
        }

        //@ ensures \result;
        boolean alsoThroughItsParameter() { // expect: violated
            return next != this;
        }
    }

    static class Table {
        int rows;
        int[][] cells;
        //@ invariant 0 <= rows && rows < 50 && (\forall int i; 0 <= i && i < rows; cells[i][0] >= 0);

        void invariantMustBeDefinedOnEntry() { // expect: verified
            if (rows > 0) cells[rows - 1][0] = 1;
        }
    }

    //@ ensures \result >= 0;
    static int overflowIsNoLicence(int n) { // expect: violated unfixed
        return n < 0 ? -n : n;
    }

    //@ ensures \result != 3;
    static int keysNeedRoomForEveryOrder(int a, int b, int c, int d) { // expect: violated
        return 1000 < a && a < b && b < c && c < d ? 3 : 0;
    }
}
