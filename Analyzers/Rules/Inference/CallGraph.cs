namespace AllocGen.Analyzers.Inference;

/// <summary>
/// Tarjan's search for strongly connected components, with a stack of its own, since a chain of calls can be thousands deep.
/// </summary>
internal static class CallGraph
{
    /// <summary>
    /// Visits all that a member calls, callees first. Members that call each other are visited together, in source order.
    /// </summary>
    /// <param name="start">The member.</param>
    /// <param name="load">Gives a member's callees, or null if it needs no visit.</param>
    /// <param name="visit">Takes a cycle, or a member that is in none.</param>
    public static void VisitCycles(ISymbol start, Func<ISymbol, Member?> load, Action<List<Member>> visit)
    {
        var nodes = new Dictionary<ISymbol, Node?>(SymbolEqualityComparer.Default);
        var path = new Stack<Node>();
        var unvisited = new Stack<Node>();
        Enter(start);
        while (path.Count > 0)
        {
            Node node = path.Peek();
            if (node.Callees.Count > 0)
            {
                ISymbol callee = node.Callees.Pop();
                if (!nodes.TryGetValue(callee, out Node? seen)) Enter(callee);
                else if (seen is not null) node.Lowest = Math.Min(node.Lowest, seen.Number);
                continue;
            }

            path.Pop();
            if (node.Lowest == node.Number) Finish(node);
            else path.Peek().Lowest = Math.Min(path.Peek().Lowest, node.Lowest);
        }

        void Enter(ISymbol symbol)
        {
            Node? node = nodes[symbol] = load(symbol) is { } member ? new(member, nodes.Count) : null;
            if (node is null) return;
            path.Push(node);
            unvisited.Push(node);
        }

        void Finish(Node first)
        {
            var cycle = new List<Member>();
            while (unvisited.Count > 0 && unvisited.Peek().Number >= first.Number) cycle.Add(unvisited.Pop().Member);
            foreach (Member member in cycle) nodes[member.Symbol] = null;
            visit([.. cycle.OrderBy(member => member.Code.Syntax.SyntaxTree.FilePath, StringComparer.Ordinal)
                .ThenBy(member => member.Code.Syntax.SpanStart)]);
        }
    }

    private sealed class Node(Member member, int number)
    {
        public Member Member => member;

        public int Number { get; } = number;

        public int Lowest { get; set; } = number;

        public Stack<ISymbol> Callees { get; } = new(member.Callees);
    }
}
