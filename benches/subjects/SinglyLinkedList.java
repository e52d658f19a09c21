/** A singly linked list of objects. */
/*@ nullable_by_default @*/
public class SinglyLinkedList {
    static class Node {
        Object value;
        Node next;
    }

    Node header;

    /*@ invariant (\forall Node n; \reach(header, Node, next).has(n);
      @     !\reach(n.next, Node, next).has(n));
      @*/

    /*@ assignable \nothing;
      @ ensures \result <==> (\exists Node n; \reach(header, Node, next).has(n); n.value == value);
      @ signals (RuntimeException e) false;
      @*/
    public boolean contains(Object value) {
        Node current = header;
        boolean found = false;
        while (!found && current != null) {
            if (current.value == value) {
                found = true;
            }
            current = current.next;
        }
        return found;
    }

    /*@ requires 0 <= index && index < \reach(header, Node, next).int_size();
      @ assignable \nothing;
      @ ensures \reach(header, Node, next).has(\result);
      @ ensures \reach(\result, Node, next).int_size() == \reach(header, Node, next).int_size() - index;
      @ signals (RuntimeException e) false;
      @*/
    public Node getNode(int index) {
        Node current = header;
        Node result = null;
        int position = 0;
        while (result == null && current != null) {
            if (index == position) {
                result = current;
            }
            position = position + 1;
            current = current.next;
        }
        return result;
    }

    /*@ ensures \reach(header, Node, next).int_size() == \old(\reach(header, Node, next).int_size()) + 1;
      @ ensures \old(header) != null ==> header == \old(header);
      @ ensures (\forall Node n; \old(\reach(header, Node, next)).has(n);
      @     n.value == \old(n.value) && (\old(n.next) != null ==> n.next == \old(n.next)));
      @ ensures (\exists Node n; \reach(header, Node, next).has(n);
      @     \fresh(n) && n.value == value && n.next == null);
      @ signals (RuntimeException e) false;
      @*/
    public void insertBack(Object value) {
        Node added = new Node();
        added.value = value;
        Node last = null;
        Node current = header;
        while (current != null) {
            last = current;
            current = current.next;
        }
        if (last == null) {
            header = added;
        } else {
            last.next = added;
        }
    }
}
