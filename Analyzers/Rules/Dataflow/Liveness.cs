using System.Collections;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Dataflow;

/// <summary>Which slots can still be read from the start of each block. Forgetting the rest is what lets paths meet again.</summary>
internal sealed class Liveness
{
    private readonly BitArray[] _live;

    public Liveness(Function function, CancellationToken cancellation)
    {
        Block[] blocks = function.Blocks;
        _live = Array.ConvertAll(blocks, _ => new BitArray(function.Slots.Count));
        List<int>[] successors = Successors(blocks);
        List<int>[] handlers = Array.ConvertAll(blocks, block => Handlers(block.Source));
        for (bool changed = true; changed;)
        {
            changed = false;
            for (int i = blocks.Length - 1; i >= 0; i--)
            {
                cancellation.ThrowIfCancellationRequested();
                BitArray onThrow = Union(handlers[i], function.Slots.Count);
                BitArray slots = Union(successors[i], function.Slots.Count).Or(onThrow);
                Transfer(blocks[i], slots, onThrow);
                for (int slot = 0; slot < slots.Length && !changed; slot++) changed = slots[slot] != _live[i][slot];
                _live[i] = slots;
            }
        }
    }

    public bool IsLive(Slot slot, int block) => slot.IsPinned || (slot.Index > 0 && _live[block][slot.Index]);

    private static void Transfer(Block block, BitArray slots, BitArray onThrow)
    {
        for (int i = block.Instructions.Count - 1; i >= 0; i--)
        {
            Instruction instruction = block.Instructions[i];
            if (instruction.Target is { Index: > 0 and int target, IsPinned: false })
            {
                if (instruction.IsPure && !slots[target]) continue;
                slots[target] = onThrow[target];
            }

            foreach (Slot source in instruction.Sources)
            {
                if (source.Index > 0) slots[source.Index] = true;
            }
        }
    }

    private static List<int>[] Successors(Block[] blocks)
    {
        List<int>[] successors = Array.ConvertAll(blocks, _ => new List<int>());
        foreach (Block block in blocks)
        {
            Follow(block.Source.ConditionalSuccessor);
            Follow(block.Source.FallThroughSuccessor);
        }

        return successors;

        void Follow(ControlFlowBranch? branch)
        {
            if (branch?.Destination is not { } destination) return;
            int from = branch.Source.Ordinal;
            foreach (ControlFlowRegion region in branch.FinallyRegions)
            {
                Link(from, region.FirstBlockOrdinal);
                from = region.LastBlockOrdinal;
            }

            Link(from, destination.Ordinal);
        }

        void Link(int from, int to)
        {
            if (!successors[from].Contains(to)) successors[from].Add(to);
        }
    }

    // The nearest handlers are enough: each of their blocks in turn has the next ones out.
    // A filter may decline in favour of a later clause.
    private static List<int> Handlers(BasicBlock block)
    {
        var starts = new List<int>();
        for (ControlFlowRegion? region = block.EnclosingRegion; region is not null; region = region.Outer())
        {
            if (region.Kind is not (ControlFlowRegionKind.Try or ControlFlowRegionKind.Filter)) continue;
            ControlFlowRegion guarded = region.Kind == ControlFlowRegionKind.Try ? region : region.EnclosingRegion!;
            foreach (ControlFlowRegion handler in ExceptionEdges.Handlers(guarded)) starts.Add(handler.FirstBlockOrdinal);
            if (region.Kind == ControlFlowRegionKind.Try) break;
        }

        return starts;
    }

    private BitArray Union(List<int> blocks, int size)
    {
        var slots = new BitArray(size);
        foreach (int block in blocks) slots.Or(_live[block]);
        return slots;
    }
}
