{# Outside CDATA, Moodle drops any spaces that stand alone between two entities. #}
{% macro text(words) %}<text><![CDATA[{{ words.replace("]]>", "]]]]><![CDATA[>") | safe }}]]></text>{% endmacro %}
<?xml version="1.0" encoding="UTF-8"?>
<quiz>
{% for question, variants in quiz.variants.items() %}
{# With no context in the path, it goes into the bank that is chosen. A slash in a name is doubled. #}
<question type="category"><category>{{ text("top/" ~ quiz.title.strip("/ ").replace("/", "//") ~ "/" ~ question.id) }}</category></question>
{% for variant in variants %}
<question type="{{ types[variant.sort] }}">
<name><text>{{ question.id }}, variant {{ loop.index }}</text></name>
<questiontext format="html">
{{ text(variant.ask(address_of)) }}
{% for picture in variant.pictures %}
<file name="{{ picture.file_name }}" path="/" encoding="base64">{{ picture.base64 }}</file>
{% endfor %}
</questiontext>
<generalfeedback format="html">{{ text(quiz.worked(question, variant)) }}</generalfeedback>
<defaultgrade>{{ variant.marks }}</defaultgrade>
{% if variant.sort == "Choice" %}
<single>true</single>
<shuffleanswers>true</shuffleanswers>
<answernumbering>ABCD</answernumbering>
{% elif variant.sort == "Written" %}
<responseformat>editor</responseformat>
<responsefieldlines>10</responsefieldlines>
<graderinfo format="html">{{ text(variant.worked()) }}</graderinfo>
{% endif %}
{% for answer in variant.answers %}
<answer fraction="{{ 100 if answer.is_right else 0 }}" format="{{ 'moodle_auto_format' if answer.span else 'html' }}">
{% if answer.span %}
<text>{{ "%.4f" % answer.span.value }}</text>
<tolerance>{{ "%.4f" % answer.span.tolerance }}</tolerance>
{% else %}
{{ text(answer.text) }}
{% endif %}
<feedback format="html">{{ text(answer.feedback) }}</feedback>
</answer>
{% endfor %}
{% if variant.sort == "Number" %}
<answer fraction="0" format="moodle_auto_format">
<text>*</text>
<tolerance>0</tolerance>
<feedback format="html">{{ text(otherwise) }}</feedback>
</answer>
{% endif %}
</question>
{% endfor %}
{% endfor %}
</quiz>
