/** A circular doubly linked list with a sentinel, which keeps a few removed nodes for reuse. */
/*@ nullable_by_default @*/
public class NodeCachingList {
    static final int CACHE_LIMIT = 2;

    static class Node {
        Object value;
        Node next;
        Node previous;
    }

    Node header;
    int size;
    Node cache;
    int cacheSize;

    /*@ invariant header != null && header.value == null;
      @ invariant (\forall Node n; \reach(header, Node, next).has(n);
      @     n.next != null && n.next.previous == n);
      @ invariant size == \reach(header, Node, next).int_size() - 1;
      @ invariant (\forall Node n; \reach(cache, Node, next).has(n);
      @     n.previous == null && n.value == null && !\reach(n.next, Node, next).has(n));
      @ invariant cacheSize == \reach(cache, Node, next).int_size() && cacheSize <= CACHE_LIMIT;
      @*/

    /*@ assignable \nothing;
      @ ensures \result <==> (\exists Node n; \reach(header, Node, next).has(n);
      @     n != header && n.value == value);
      @ signals (RuntimeException e) false;
      @*/
    public boolean contains(Object value) {
        Node current = header.next;
        while (current != header) {
            if (current.value == value) {
                return true;
            }
            current = current.next;
        }
        return false;
    }

    /*@ ensures size == \old(size) + 1 && header == \old(header);
      @ ensures header.next.value == value && header.next.next == \old(header.next);
      @ ensures \old(cache) == null ==> \fresh(header.next) && cache == null;
      @ ensures \old(cache) != null ==> header.next == \old(cache) && cache == \old(cache.next);
      @ ensures (\forall Node n; \old(\reach(header, Node, next)).has(n) && n != header;
      @     n.value == \old(n.value) && n.next == \old(n.next));
      @ ensures cacheSize == (\old(cacheSize) == 0 ? 0 : \old(cacheSize) - 1);
      @ signals (RuntimeException e) false;
      @*/
    public void addFirst(Object value) {
        Node added = cache;
        if (added == null) {
            added = new Node();
        } else {
            cache = added.next;
            cacheSize = cacheSize - 1;
        }
        added.value = value;
        added.next = header.next;
        added.previous = header;
        header.next.previous = added;
        header.next = added;
        size = size + 1;
    }

    /*@ requires 0 <= index && index < size;
      @ old Node removed = after(header, index);
      @ ensures \result == \old(removed.value);
      @ ensures size == \old(size) - 1 && header == \old(header);
      @ ensures (\forall Node n; \old(\reach(header, Node, next)).has(n) && n != removed;
      @     n.value == \old(n.value) && n.next == \old(n.next == removed ? removed.next : n.next));
      @ ensures \old(cacheSize) < CACHE_LIMIT ==> cache == removed && cache.next == \old(cache);
      @ ensures \old(cacheSize) == CACHE_LIMIT ==> cache == \old(cache);
      @ ensures cacheSize == (\old(cacheSize) < CACHE_LIMIT ? \old(cacheSize) + 1 : CACHE_LIMIT);
      @ signals (RuntimeException e) false;
      @*/
    public Object remove(int index) {
        Node node = header.next;
        int position = 0;
        while (position < index) {
            node = node.next;
            position = position + 1;
        }
        Object value = node.value;
        node.previous.next = node.next;
        node.next.previous = node.previous;
        size = size - 1;
        if (cacheSize < CACHE_LIMIT) {
            node.value = null;
            node.previous = null;
            node.next = cache;
            cache = node;
            cacheSize = cacheSize + 1;
        }
        return value;
    }

    /*@ static pure helper model Node after(Node start, int skipped) {
      @     Node node = start.next;
      @     for (int i = 0; i < skipped; i++) node = node.next;
      @     return node;
      @ }
      @*/
}
