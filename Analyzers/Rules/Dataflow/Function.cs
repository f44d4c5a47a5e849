using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Dataflow;

/// <summary>One thing that happens to the state of a path.</summary>
/// <param name="Name">What the printer calls it.</param>
/// <param name="Target">The slot that it overwrites.</param>
/// <param name="Sources">The slots that it reads.</param>
/// <param name="Run">Changes the state, and may fork or stop it, or raise an exception in it.</param>
internal sealed record Instruction(string Name, Slot Target, Slot[] Sources, Action<State> Run)
{
    /// <summary>Whether its sources matter only if its target does.</summary>
    public bool IsPure { get; init; }

    /// <summary>For one that only forgets slots, those slots. Most such lists are still empty when the function has been lowered.</summary>
    public List<Slot>? Forgets { get; init; }
}

/// <summary>A basic block, reduced to its instructions.</summary>
internal sealed class Block(BasicBlock source)
{
    public BasicBlock Source => source;

    public List<Instruction> Instructions { get; } = [];

    /// <summary>The slot that decides a conditional branch.</summary>
    public Slot Condition { get; set; } = Slot.None;

    /// <summary>What a block that ends in <see langword="throw"/> throws; null where that cannot be reached.</summary>
    public Thrown? Thrown { get; set; }
}

/// <summary>A method body, initializer, lambda or local function, ready to be walked.</summary>
internal sealed record Function(Block[] Blocks, IReadOnlyList<Slot> Slots, ObjectTable Objects);

/// <summary>Hears of what happens to paths between their instructions.</summary>
internal interface IPathObserver
{
    /// <summary>Nothing holds an owned resource any more.</summary>
    void Dropped(State state, Resource resource);

    /// <summary>The path goes round a loop.</summary>
    void Looped(State state);

    void Returned(State state);

    /// <summary>An exception leaves the function.</summary>
    void Threw(State state, Thrown thrown);
}
