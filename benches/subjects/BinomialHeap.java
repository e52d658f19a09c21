/** A binomial min-heap. Roots are listed by rising degree, children by falling degree. */
/*@ nullable_by_default @*/
public class BinomialHeap {
    static class Node {
        int key;
        int degree;
        Node parent;
        Node sibling;
        Node child;
    }

    Node head;
    int size;

    /*@ invariant (\forall Node n; \reach(head, Node, sibling).has(n);
      @     n.parent == null && (n.sibling == null || n.degree < n.sibling.degree));
      @ invariant (\forall Node n; \reach(head, Node, child + sibling).has(n);
      @     (n.child == null ? n.degree == 0 : n.child.parent == n && n.child.degree == n.degree - 1)
      @     && (n.parent != null ==> n.parent.key <= n.key
      @         && (n.sibling == null ? n.degree == 0
      @             : n.sibling.parent == n.parent && n.sibling.degree == n.degree - 1)));
      @ invariant size == \reach(head, Node, child + sibling).int_size();
      @*/

    /*@ requires head != null;
      @ assignable \nothing;
      @ ensures (\exists Node n; \reach(head, Node, child + sibling).has(n); n.key == \result);
      @ ensures (\forall Node n; \reach(head, Node, child + sibling).has(n); \result <= n.key);
      @ signals (RuntimeException e) false;
      @*/
    public int findMin() {
        int min = head.key;
        Node current = head.sibling;
        while (current != null) {
            if (current.key < min) {
                min = current.key;
            }
            current = current.sibling;
        }
        return min;
    }

    /*@ ensures size == \old(size) + 1;
      @ ensures (\forall Node n; \old(\reach(head, Node, child + sibling)).has(n);
      @     \reach(head, Node, child + sibling).has(n) && n.key == \old(n.key));
      @ ensures (\exists Node n; \reach(head, Node, child + sibling).has(n); \fresh(n) && n.key == key);
      @ signals (RuntimeException e) false;
      @*/
    public void insert(int key) {
        Node carry = new Node();
        carry.key = key;
        Node rest = head;
        while (rest != null && rest.degree == carry.degree) {
            Node below = rest;
            rest = rest.sibling;
            if (below.key < carry.key) {
                Node above = below;
                below = carry;
                carry = above;
            }
            below.parent = carry;
            below.sibling = carry.child;
            carry.child = below;
            carry.degree = carry.degree + 1;
        }
        carry.sibling = rest;
        head = carry;
        size = size + 1;
    }

    /*@ requires head != null;
      @ ensures size == \old(size) - 1;
      @ ensures \old(\reach(head, Node, child + sibling)).has(\result);
      @ ensures (\forall Node n; \old(\reach(head, Node, child + sibling)).has(n);
      @     n.key == \old(n.key) && \result.key <= n.key
      @     && (\reach(head, Node, child + sibling).has(n) <==> n != \result));
      @ signals (RuntimeException e) false;
      @*/
    public Node extractMin() {
        Node min = head;
        Node beforeMin = null;
        Node current = head;
        while (current.sibling != null) {
            if (current.sibling.key < min.key) {
                beforeMin = current;
                min = current.sibling;
            }
            current = current.sibling;
        }
        if (beforeMin == null) {
            head = min.sibling;
        } else {
            beforeMin.sibling = min.sibling;
        }
        Node orphan = min.child;
        while (orphan != null) {
            Node following = orphan.sibling;
            orphan.parent = null;
            addTree(orphan);
            orphan = following;
        }
        size = size - 1;
        return min;
    }

    /** Adds a tree to the roots, as one adds a power of two to a binary number. */
    private /*@ helper @*/ void addTree(Node tree) {
        Node before = null;
        Node rest = head;
        while (rest != null && rest.degree <= tree.degree) {
            Node root = rest;
            rest = rest.sibling;
            if (root.degree < tree.degree) {
                before = root;
            } else if (root.key < tree.key) {
                tree = link(root, tree);
            } else {
                tree = link(tree, root);
            }
        }
        tree.sibling = rest;
        if (before == null) {
            head = tree;
        } else {
            before.sibling = tree;
        }
    }

    private static /*@ helper @*/ Node link(Node above, Node below) {
        below.parent = above;
        below.sibling = above.child;
        above.child = below;
        above.degree = above.degree + 1;
        return above;
    }
}
