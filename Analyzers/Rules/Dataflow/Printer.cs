using System.Text;

namespace AllocGen.Analyzers.Dataflow;

/// <summary>Shows a function's lowered form, and the states that reached each block, to whoever debugs the analyzers.</summary>
internal static class Printer
{
    public static string Print(Function function, Walker walker)
    {
        var text = new StringBuilder();
        foreach (Block block in function.Blocks)
        {
            text.AppendLine($"block {block.Source.Ordinal}");
            foreach (State state in walker.StatesAt(block.Source.Ordinal)) text.AppendLine($"  state {Print(state)}");
            foreach (Instruction instruction in block.Instructions) text.AppendLine($"    {Print(instruction)}");
            if (block.Source.ConditionalSuccessor is { } branch)
            {
                text.AppendLine($"    on {block.Condition} {block.Source.ConditionKind} go to {branch.Destination?.Ordinal}");
            }

            if (block.Source.FallThroughSuccessor is { } next) text.AppendLine($"    {next.Semantics} {next.Destination?.Ordinal}");
        }

        return text.ToString();
    }

    public static string Print(State state) =>
        $"{{ {string.Join(", ", state.Bindings.Select(binding => Print(state, binding)).Concat(state.Resources.Select(Print)))} }}";

    private static string Print(Instruction instruction) =>
        (instruction.Target == Slot.None ? "" : $"{instruction.Target} = ")
        + $"{instruction.Name}({string.Join<Slot>(", ", instruction.Sources)})";

    private static string Print(Resource resource) =>
        $"#{resource.Id} {resource.Protocol} {resource.Status}{(resource.IsDoubtful ? "?" : "")}";

    private static string Print(State state, Binding binding)
    {
        if (binding.Slot is { } slot) return $"{slot} = {binding.Value}";
        string owner = state.Objects[binding.Owner].Path?.ToString() ?? $"#{binding.Owner}";
        if (binding.IsItem) return $"{owner} has {binding.Value}";
        return $"{owner}.{(binding.IsFact ? binding.Fact : state.Objects.FieldAt(binding.FieldNumber).Key)} = {binding.Value}";
    }
}
