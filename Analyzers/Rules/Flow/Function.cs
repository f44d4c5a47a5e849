using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Flow;

/// <summary>One thing that happens to the state of a path.</summary>
/// <param name="target">The slot that it overwrites.</param>
/// <param name="sources">The slots that it reads.</param>
internal abstract class Step(Slot target, params Slot[] sources)
{
    public Slot Target => target;

    public Slot[] Sources => sources;

    /// <summary>Whether its sources matter only if its target does.</summary>
    public virtual bool IsPure => false;

    protected Slot Source => sources[0];

    public abstract void Run(State state, Walker walker);
}

/// <summary>A basic block, reduced to its steps.</summary>
internal sealed class Block(BasicBlock source)
{
    public BasicBlock Source => source;

    public List<Step> Steps { get; } = [];

    /// <summary>The slot that decides a conditional branch.</summary>
    public Slot Condition { get; set; } = Slot.None;

    /// <summary>What a block that ends in <see langword="throw"/> throws; null where that cannot be reached.</summary>
    public Thrown? Thrown { get; set; }
}

/// <summary>What a function owes its caller when it ends.</summary>
internal interface IExit
{
    void Return(State state, Walker walker);

    void Throw(State state, Thrown thrown, Walker walker);
}

/// <summary>A method body, lambda or local function, ready to be walked.</summary>
internal sealed record Function(Block[] Blocks, IReadOnlyList<Slot> Slots, IExit Exit);
