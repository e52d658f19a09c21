import java.util.*;

class Contracts {
    interface Counter {
        //@ model instance int total;

        //@ requires total < 100;
        //@ assignable total;
        //@ ensures total == \old(total) + step;
        void add(int step);
    }

    static class Split implements Counter {
        private int high; //@ in total;
        private int low; //@ in total;
        private int other;
        //@ represents total = high + low;
        //@ invariant 0 <= high && high < 1000 && 0 <= low && low < 1000;

        //@ also requires false;
        public void add(int amount) { // expect: violated
            low += amount;
        }

        //@ requires low > 0 && high < 999;
        //@ assignable total;
        //@ ensures \not_modified(total, other);
        void shift() { // expect: verified
            low--;
            high++;
        }

        //@ assignable total;
        void strays() { // expect: violated frame
            other = 1;
        }
    }

    static class Clock {
        int time;
        //@ ghost int ticks;
        //@ initially time == 0;
        //@ constraint time >= \old(time);

        Clock() {} // expect: verified

        Clock(int start) { // expect: violated postcondition
            time = start;
        }

        void rewind() { // expect: violated postcondition
            time = 0;
        }

        //@ requires time < 9 && ticks < 9;
        //@ ensures ticks == \old(ticks) + 1;
        void tick() { // expect: verified
            time++;
            //@ set ticks++;
        }
    }

    static class Ring {
        private final int[] cells = new int[3];
        private final int[][] grid = new int[2][2];
        private int[] replaced = new int[3];

        void replace() {
            replaced = new int[0];
        }

        //@ ensures true;
        int finalArraysKeepTheirLength() { // expect: verified
            return cells[2] | grid[1][1];
        }

        //@ ensures true;
        int replacedArraysDoNot() { // expect: violated exception
            return replaced[2];
        }
    }

    static class Lanes {
        private final List<String> slow = new ArrayList<>();
        private final List<String> fast;
        private final List<String> shown = new ArrayList<>();
        private final Queue<Integer> urgent = new PriorityQueue<>();

        Lanes() {
            fast = new ArrayList<>();
        }

        List<String> shown() {
            return shown;
        }

        //@ ensures fast.size() == \old(fast.size()) && other.size() == \old(other.size());
        void ownListsAreNotShared(List<String> other) { // expect: verified
            slow.add("");
        }

        //@ ensures other.size() == \old(other.size());
        void listsThatEscapeAre(List<String> other) { // expect: violated postcondition
            shown.add("");
        }

        //@ ensures \result <= x;
        int fieldsHaveTheClassTheyAreMadeOf(int x) { // expect: verified
            urgent.add(x);
            return urgent.peek();
        }
    }

    static final int[] SCRIBBLED = {1};
    static int calls;
    //@ static ghost int unused;

    static void scribble() {
        SCRIBBLED[0]++;
    }

    //@ ensures \result == 1;
    static int writtenTableHoldsAnything() { // expect: violated postcondition
        return SCRIBBLED[0];
    }

    //@ ensures \result == 0;
    static int mutableStaticHoldsAnything() { // expect: violated postcondition
        return calls;
    }

    /*@ requires 0 <= n <= 3;
      @ {|
      @   requires n == 0; ensures \result == 1;
      @ also
      @   requires n > 0; old int below = n - 1; ensures \result == (\product int i; 0 <= i <= below; i + 1);
      @ |}
      @*/
    static int nestedCases(int n) { // expect: verified
        int product = 1;
        //@ loop_invariant n + \count == \old(n);
        //@ decreases n;
        while (n > 0) product *= n--;
        return product;
    }

    //@ ensures \result <==> (\forall int i, j; 0 <= i && i < j && j < a.length; a[i] <= a[j]);
    static boolean boundsThroughAnotherVariable(int[] a) { // expect: verified
        for (int i = 1; i < a.length; i++) if (a[i - 1] > a[i]) return false;
        return true;
    }

    //@ ensures \result <==> (\forall int i; 0 <= i && 2 * i + 1 < a.length ==> a[i] <= a[2 * i + 1]);
    static boolean boundsInAnImplication(int[] a) { // expect: violated postcondition
        return true;
    }

    //@ ensures (\forall int i; i == 0 || 2 <= i && i < 4; i != 3);
    static void boundsOfAlternatives() {} // expect: violated postcondition

    //@ ensures (\forall int i; i > 0; i % 2 >= 0);
    static void unboundedQuantifier() {} // expect: unsupported

    //@ requires a.length > 0;
    //@ ensures \result == (\max int i; 0 <= i && i < a.length; a[i]);
    static int maximum(int[] a) { // expect: verified
        int best = a[0];
        for (int x : a) best = Math.max(best, x);
        return best;
    }

    //@ ensures \result == a + b;
    static int specsDoNotWrap(int a, int b) { // expect: violated postcondition
        return a + b;
    }

    //@ ensures \result == a + b;
    static /*@ spec_java_math @*/ int unlessAsked(int a, int b) { // expect: verified
        return a + b;
    }

    //@ ensures true;
    static /*@ code_safe_math @*/ int checkedCode(int a) { // expect: violated overflow
        return a + 1;
    }

    //@ model pure static int twice(int x) { return x + x; }

    //@ ensures \result == twice(x);
    static int modelMethod(int x) { // expect: verified
        return x << 1;
    }

    //@ requires \nonnullelements(words) && words.length > 0;
    static int elements(/*@ nullable @*/ String[] words) { // expect: verified
        return words[0].length();
    }

    //@ requires a.length == 3;
    //@ assignable a[0..1];
    static void pastTheRange(int[] a) { // expect: violated frame
        a[2] = 0;
    }

    static class Point {
        int x;

        //@ ensures \result ==> other != null;
        //@ ensures other == this ==> \result;
        public boolean equals(Object other) { // expect: verified
            return other != null && getClass() == other.getClass() && x == ((Point) other).x;
        }
    }

    static class Careless {
        //@ ensures true;
        public boolean equals(Object other) { // expect: violated exception
            return other.getClass() == Careless.class;
        }
    }

    //@ ensures !\result;
    static boolean testedTypesAreInputs(Object o) { // expect: violated postcondition
        return o instanceof int[];
    }

    //@ ensures \result == a || \result == b;
    static <T extends Comparable<T>> T boundedVariable(T a, T b) { // expect: verified
        return a.compareTo(b) < 0 ? b : a;
    }

    interface Source {
        //@ ensures \result > 0;
        /*@ pure @*/ int next();

        int unspecified();
    }

    //@ ensures \result >= 0;
    static int throughAContract(Source source) { // expect: verified
        return source.next() - 1;
    }

    //@ ensures true;
    static int throughNothing(Source source) { // expect: unsupported
        return source.unspecified();
    }

    //@ requires x > 0;
    //@ ensures \result == x;
    static int unreachedUnknown(int x) { // expect: verified
        if (x < 0) return new java.io.File("a").hashCode();
        return x;
    }

    enum Switch {
        ONLY;

        int flips;

        void flip() {
            flips++;
        }
    }

    //@ ensures \result == 0;
    static int stateOfAnEnum(Switch s) { // expect: unsupported
        return s.flips;
    }

    //@ ensures true;
    static void printingEvaluatesOperands(int[] a) { // expect: violated exception
        System.out.println("first: " + a[0]);
    }

    //@ ensures \result == 1;
    static int noBreakSpaces() { // expect: verified
        return 1;
    }

    //@ ensures true;
    static void javaAssert(int x) { // expect: violated assertion
        assert x != 3 : "three";
    }

    //@ ensures true;
    static /* @ nullable @ */ String formattedNullable() { // expect: verified
        return null;
    }

    //@ ensures false;
    static /*@ skipesc @*/ void silenced() {}
}
