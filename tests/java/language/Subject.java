import java.util.*;
import java.util.function.*;

class Vault {
    private int secret;
    int open;
    static final int LIMIT = 4;

    private int peek() { return secret; }

    int size() { return open; }
}

class Subject<T extends Comparable<T>, U> {
    enum Level { LOW, HIGH }

    static class Node<E> {
        E item;
        Node<E> next;
        Node<String> label;
    }

    final int fixed;
    final List<T> items = new ArrayList<>();
    Node<T> head;
    U extra;
    T best;
    long total;
    static short shared;

    Subject(int start, boolean flag) {
        int spare = start + 1;
        if (flag) {
            fixed = start;
        } else {
            fixed = spare;
        }
        total = this.fixed;
    }

    static int risky(int x) throws java.io.IOException { return x; }

    int flow(int n, boolean flag, Vault vault) {
        int x;
        final int y;
        if (flag && n > 0) {
            x = vault.open;
        } else if (n == 0 || !flag) {
            return vault.size();
        } else {
            throw new IllegalStateException();
        }
        y = x + Vault.LIMIT;
        while (true) {
            int z;
            if (n > y) {
                z = 1;
                break;
            }
            n++;
        }
        for (int i = 0; i < n; i++) {
            if (i == x) {
                continue;
            }
            total += i;
        }
        return x;
    }

    static double numbers(byte b, char c, long l, float f, Integer boxed, Long wide, boolean flag) {
        short s = 1;
        int i = b + c * s;
        b += i;
        l = l << i ^ boxed;
        wide = l;
        boxed = flag ? i : 0;
        flag = f < l & boxed == i | wide != null;
        shared = (short) -f;
        c = 'a' + 1;
        return f % 2.0 + l;
    }

    T generics(T other, U second, Set<String> names, Map<String, T> index, String name, Level level, Object any) {
        Node<T> node = new Node<>();
        node.item = other;
        node.next = head.next;
        node.label.item = name;
        extra = second;
        names.add(name);
        index.put(name, node.item);
        items.add(index.get(name));
        if (other.compareTo(best) < 0 && any == level && names != null) {
            best = items.get(0);
        }
        for (String key : names) {
            any = Objects.requireNonNull(key);
        }
        Collections.addAll(items, other, best);
        head = node;
        return Objects.requireNonNull(node.next.item);
    }

    int exceptions(int n, int[] cells, String text, Level level) {
        int result;
        try {
            result = risky(n);
        } catch (java.io.IOException e) {
            result = cells[n] + cells.length;
        } finally {
            n = text.length();
        }
        switch (level) {
            case LOW:
                result--;
                break;
            default:
                return n;
        }
        return result;
    }

    int functions(int n, int step, List<String> words, Object any) {
        int limit = n * 2;
        Predicate<String> isShort = word -> word.length() < limit + step;
        n = words.size();
        words.removeIf(isShort);
        if (!(any instanceof String text)) {
            return n;
        }
        return text.indexOf(n);
    }
}
