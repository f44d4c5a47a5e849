using System.Globalization;
using System.Text;

namespace AllocGen.Analyzers.Lowering;

/// <summary>An expression without side effects, such as <c>options.Copy</c> or <c>a &lt; b</c>, that means the same wherever it is written again.</summary>
internal sealed class AccessPath(Func<IOperation, IOperation> resolve, SlotTable slots, Dictionary<ISymbol, int> numbers)
{
    private const int MostParts = 12;

    private readonly StringBuilder key = new();
    private int parts;

    public string Key => key.ToString();

    /// <summary>The variables and members that it reads.</summary>
    public List<ISymbol> Symbols { get; } = [];

    /// <summary>Whether other code can change its value.</summary>
    public bool IsVolatile { get; private set; }

    /// <summary>Whether other code can assign to a part of it.</summary>
    public bool IsReplaceable { get; private set; }

    /// <summary>Whether it is only variables, fields and auto-properties.</summary>
    public bool IsStorage { get; private set; } = true;

    public bool Append(IOperation left, string relation, IOperation right) => Text("(") && Append(left) && Text(relation) && Append(right) && Text(")");

    /// <summary>Appends a part that is not written as an expression: the member or type that a pattern asks about.</summary>
    public bool Append(ISymbol part) => Symbol(part, isVolatile: part is not ITypeSymbol, isReplaceable: false);

    public bool Append(IOperation? operation)
    {
        if (operation is null) return true;
        if (++parts > MostParts) return false;
        operation = resolve(operation.Unconverted()).Unconverted();
        if (operation.ConstantValue.HasValue) return Text("'") && Text(Convert.ToString(operation.ConstantValue.Value, CultureInfo.InvariantCulture)) && Text("'");
        switch (operation)
        {
            case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }:
                return Text("this");
            case ILocalReferenceOperation or IParameterReferenceOperation:
                var isOwn = slots.Variable(operation.Named()) is not null && operation is not ILocalReferenceOperation { Local.IsRef: true };
                return Symbol(operation.Named()!, isVolatile: !isOwn, isReplaceable: !isOwn);
            case IFieldReferenceOperation field:
                return Append(field.Instance) && Symbol(field.Field, isVolatile: true, isReplaceable: !field.Field.IsReadOnly);
            case IPropertyReferenceOperation { Property: { Name: not "Current" } property } access:
                IsStorage &= IsAutomatic(property);
                return Append(access.Instance) && access.Arguments.All(argument => Append(argument.Value))
                    && Symbol(property, isVolatile: true, isReplaceable: property.SetMethod is { IsInitOnly: false });
            case IArrayElementReferenceOperation element:
                (IsStorage, IsVolatile) = (false, true);
                return Append(element.ArrayReference) && Text("[") && element.Indices.All(Append) && Text("]");
            case IBinaryOperation binary:
                return Append(binary.LeftOperand, $"#{(int)binary.OperatorKind}", binary.RightOperand);
            case IInvocationOperation { TargetMethod.Name: "HasFlag" or "IsNullOrEmpty" or "IsNullOrWhiteSpace", Arguments.Length: 1 } call:
                return Append(call.Instance) && Text(call.TargetMethod.Name) && Append(call.Arguments[0].Value);
            default:
                return false;
        }
    }

    private static bool IsAutomatic(IPropertySymbol property) =>
        property.ContainingType is { } type && !type.GetMembers($"<{property.Name}>k__BackingField").IsEmpty;

    private bool Symbol(ISymbol symbol, bool isVolatile, bool isReplaceable)
    {
        IsVolatile |= isVolatile;
        IsReplaceable |= isReplaceable;
        Symbols.Add(symbol);
        if (!numbers.TryGetValue(symbol, out var number)) numbers[symbol] = number = numbers.Count;
        key.Append('.').Append(number).Append(' ');
        return true;
    }

    private bool Text(string? text)
    {
        key.Append(text);
        return true;
    }
}
