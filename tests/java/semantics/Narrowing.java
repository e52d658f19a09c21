import java.util.*;

/** An input of one of the JDK's types may be of any class that the code tests it for. */
class Narrowing {
    //@ ensures \result == 0;
    static int fraction(Number number) { // expect: violated
        return number instanceof Double ? 1 : 0;
    }

    //@ ensures \result == 0;
    static int retries(Exception failure) { // expect: violated
        return failure instanceof IllegalStateException ? 1 : 0;
    }

    //@ ensures \result == names.size();
    static int linked(List<String> names) { // expect: violated
        return names instanceof LinkedList ? 0 : names.size();
    }

    //@ ensures \result >= 0;
    static int longest(Collection<String> names) { // expect: verified
        int longest = 0;
        if (names instanceof LinkedList<?>) {
            for (String name : names) longest = Math.max(longest, name.length());
        }
        return longest;
    }

    //@ requires !prices.isEmpty();
    //@ ensures \result <= prices.lastKey();
    static int cheapest(SortedMap<Integer, String> prices) { // expect: verified
        return prices.firstKey();
    }

    //@ requires !prices.isEmpty();
    //@ ensures \result < prices.last();
    static int belowDearest(SortedSet<Integer> prices) { // expect: violated
        return prices.first();
    }

    //@ ensures \result == text.length();
    static int length(CharSequence text) { // expect: violated
        return text instanceof StringBuilder ? -1 : text.length();
    }
}
