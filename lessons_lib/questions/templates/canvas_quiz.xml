{% macro material(html) %}
{% set text = as_plain_text(html) %}
<material><mattext texttype="text/{{ 'plain' if text else 'html' }}">{{ text or html }}</mattext></material>
{% endmacro %}
{% macro field(label, entry) %}
<qtimetadatafield><fieldlabel>{{ label }}</fieldlabel><fieldentry>{{ entry }}</fieldentry></qtimetadatafield>
{% endmacro %}
{% macro show(name) %}
<respcondition continue="Yes">
<conditionvar>{{ caller() }}</conditionvar>
<displayfeedback feedbacktype="Response" linkrefid="{{ name }}"/>
</respcondition>
{% endmacro %}
{% macro feedback(name, html) %}
<itemfeedback ident="{{ name }}"><flow_mat>{{ material(html) }}</flow_mat></itemfeedback>
{% endmacro %}
<?xml version="1.0" encoding="UTF-8"?>
<questestinterop xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2">
<assessment ident="{{ ident }}" title="{{ quiz.title }}">
<qtimetadata>{{ field("cc_maxattempts", 1) }}</qtimetadata>
<section ident="root_section">
{% for question, variants in quiz.variants.items() %}
{% set group = ident ~ "_" ~ loop.index %}
<section ident="{{ group }}" title="{{ question.id }}">
<selection_ordering><selection>
<selection_number>1</selection_number>
<selection_extension><points_per_item>{{ variants[0].marks }}</points_per_item></selection_extension>
</selection></selection_ordering>
{% for variant in variants %}
{% set options = variant.answers if variant.sort == "Choice" else [] %}
<item ident="{{ group }}_{{ loop.index }}" title="{{ question.id }}, variant {{ loop.index }}">
<itemmetadata><qtimetadata>
{{ field("question_type", types[variant.sort]) }}
{{- field("points_possible", variant.marks) }}
{{- field("assessment_question_identifierref", group ~ "_" ~ loop.index ~ "_ref") -}}
</qtimetadata></itemmetadata>
<presentation>
{{ material("<div>" ~ variant.ask(address_of) ~ "</div>") -}}
{% if options %}
<response_lid ident="response1" rcardinality="Single"><render_choice>
{% for option in options %}
<response_label ident="{{ 1000 + loop.index }}">{{ material(option.text) }}</response_label>
{% endfor %}
</render_choice></response_lid>
{% else %}
<response_str ident="response1" rcardinality="Single">
<render_fib{% if variant.answers %} fibtype="Decimal"{% endif %}><response_label ident="answer1" rshuffle="No"/></render_fib>
</response_str>
{% endif %}
</presentation>
<resprocessing>
<outcomes><decvar maxvalue="100" minvalue="0" varname="SCORE" vartype="Decimal"/></outcomes>
{% call show("general_fb") %}<other/>{% endcall %}
{% for option in options %}
{% if option.feedback %}
{% call show((1000 + loop.index) ~ "_fb") %}<varequal respident="response1">{{ 1000 + loop.index }}</varequal>{% endcall %}
{% endif %}
{% endfor %}
<respcondition continue="No">
<conditionvar>
{% for answer in variant.answers %}
{% if answer.is_right and answer.span %}
<or>
<varequal respident="response1">{{ "%.4f" % answer.span.value }}</varequal>
<and>
<vargte respident="response1">{{ "%.4f" % answer.span.low }}</vargte>
<varlte respident="response1">{{ "%.4f" % answer.span.high }}</varlte>
</and>
</or>
{% elif answer.is_right %}
<varequal respident="response1">{{ 1000 + loop.index }}</varequal>
{% endif %}
{% else %}
<other/>
{% endfor %}
</conditionvar>
{% if variant.answers %}
<setvar action="Set" varname="SCORE">100</setvar>
{% endif %}
</respcondition>
{% if mistakes_in(variant) %}
{% call show("general_incorrect_fb") %}<other/>{% endcall %}
{% endif %}
</resprocessing>
{{ feedback("general_fb", quiz.worked(question, variant)) -}}
{% if mistakes_in(variant) %}
{{ feedback("general_incorrect_fb", mistakes_in(variant)) -}}
{% endif %}
{% for option in options %}
{% if option.feedback %}
{{ feedback((1000 + loop.index) ~ "_fb", option.feedback) -}}
{% endif %}
{% endfor %}
</item>
{% endfor %}
</section>
{% endfor %}
</section>
</assessment>
</questestinterop>
